"""One random future of fertility and mortality around the central paths; docs/demography.md gives the defaults."""

from dataclasses import asdict, dataclass

import numpy as np

from microsim.demography.life_tables import checked_probabilities
from microsim.demography.projection import MAX_TOTAL_FERTILITY, checked_fertility, first_projected_index
from microsim.demography.tables import SEX_BY_AGE, YEARS, shipped_table
from microsim.errors import InputError
from microsim.vocabulary import Floats

LOWEST_DRAWN_FERTILITY = 0.5


@dataclass(frozen=True)
class DemographicVolatility:
    """Standard deviations, and one persistence. Mortality is in log odds of death at ages 60-89."""

    mortality_shock: float = 0.05  # a year's step of the random walk
    mortality_drift: float = 0.003  # error in the yearly trend
    fertility_shock: float = 0.07  # children per woman, each year
    fertility_mean: float = 0.25  # error in the long-run level, children per woman
    fertility_persistence: float = 0.97  # share of the gap to the long-run level that is left a year later

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if not 0 <= value <= 1:
                raise InputError(f"demographic volatility: {name} is {value}; it must be between 0 and 1.")


def draw_future(
    generator: np.random.Generator,
    total_fertility: Floats,
    death_probability: Floats,
    base_year: int,
    volatility: DemographicVolatility,
) -> tuple[Floats, Floats]:
    """New (total_fertility, death_probability) for `project_population`; the central paths are their medians.

    Takes the same draws from `generator` whatever the other arguments, so scenarios can share their futures.
    """
    start = first_projected_index(base_year)
    fertility = checked_fertility(total_fertility).copy()
    mortality = checked_probabilities(death_probability, "death probability").copy()
    level_draw, drift_draw = generator.standard_normal(2)
    fertility_draws, mortality_draws = generator.standard_normal((2, len(YEARS)))[:, start:]
    fertility[start:] = _shocked_fertility(fertility[start:], level_draw, fertility_draws, volatility)
    index = np.cumsum(volatility.mortality_drift * drift_draw + volatility.mortality_shock * mortality_draws)
    mortality[start:] = _shocked_mortality(mortality[start:], index)
    return fertility, mortality


def _shocked_fertility(central: Floats, level_draw: float, draws: Floats, volatility: DemographicVolatility) -> Floats:
    """The gap from the central path starts at zero and reverts to this future's own long-run level."""
    level = volatility.fertility_mean * level_draw
    gaps, gap = np.empty_like(central), 0.0
    for year, draw in enumerate(draws):
        gap = level + volatility.fertility_persistence * (gap - level) + volatility.fertility_shock * draw
        gaps[year] = gap
    return np.clip(central + gaps, np.minimum(central, LOWEST_DRAWN_FERTILITY), MAX_TOTAL_FERTILITY)


def _shocked_mortality(central: Floats, index: Floats) -> Floats:
    """Lee-Carter on the odds of death, which keeps every probability within 0 and 1, and 1 where it was 1."""
    loading = shipped_table("lee_carter")["loading"].reshape(SEX_BY_AGE)
    dying = central * np.exp(index[:, None, None] * loading)
    return dying / (dying + (1 - central))
