"""Draw random paths of fertility and mortality, whose medians are the central paths.

One index for both sexes moves the log odds of death. Its age pattern is fitted to the UN's tables for 1970-2020, and
averages 1 at ages 60-89. The shock (0.0098) and drift error (0.0014) of that fit are not used as defaults, because they
rest on only five ten-year steps of smoothed estimates.
"""

from dataclasses import asdict, dataclass

import numpy as np

from microsim.demography.life_tables import checked_probabilities
from microsim.demography.projection import MAX_TOTAL_FERTILITY, checked_fertility, first_projected_index
from microsim.demography.tables import SEX_BY_AGE, YEARS, shipped_table
from microsim.scenario.loading import baseline
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats

LOWEST_DRAWN_FERTILITY = 0.5
_USUAL = baseline().uncertainty


@dataclass(frozen=True)
class DemographicVolatility:
    """The fields are the keys of the same names in a scenario's `[uncertainty]`, with the baseline's defaults."""

    mortality_shock: float = _USUAL.mortality_shock
    mortality_drift: float = _USUAL.mortality_drift
    fertility_shock: float = _USUAL.fertility_shock
    fertility_mean: float = _USUAL.fertility_mean
    fertility_persistence: float = _USUAL.fertility_persistence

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
    """Draw (total_fertility, death_probability) for `project_population`, around the given central paths.

    The same random numbers are drawn whatever the other arguments, so that scenarios can be compared run by run.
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
    """Add a gap to the central path that starts at zero and reverts to a randomly drawn long-run level."""
    level = volatility.fertility_mean * level_draw
    gaps, gap = np.empty_like(central), 0.0
    for year, draw in enumerate(draws):
        gap = level + volatility.fertility_persistence * (gap - level) + volatility.fertility_shock * draw
        gaps[year] = gap
    return np.clip(central + gaps, np.minimum(central, LOWEST_DRAWN_FERTILITY), MAX_TOTAL_FERTILITY)


def _shocked_mortality(central: Floats, index: Floats) -> Floats:
    """Apply Lee-Carter to the odds of death, so that probabilities stay within 0 and 1, and a 1 stays 1."""
    loading = shipped_table("lee_carter")["loading"].reshape(SEX_BY_AGE)
    dying = central * np.exp(index[:, None, None] * loading)
    return dying / (dying + (1 - central))
