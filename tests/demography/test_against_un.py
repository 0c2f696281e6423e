"""Compare with World Population Prospects 2024, whose yearly indicators the project does not carry."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from microsim.demography.life_tables import life_expectancy
from microsim.demography.projection import death_probabilities, project_population, total_fertility
from microsim.demography.tables import FIRST_YEAR, YEARS
from microsim.demography.uncertainty import DemographicVolatility, draw_future
from microsim.support.groups import SEXES

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference" / "wpp2024_china_indicators.csv"
pytestmark = pytest.mark.skipif(not REFERENCE.exists(), reason="the UN's indicators are not here")


def un(measure, variant="medium"):
    rows = pd.read_csv(REFERENCE).query("measure == @measure and variant in (@variant, 'estimate')")
    return rows.set_index("year")["value"]


@pytest.mark.parametrize(("year", "tolerance"), [(2025, 0.005), (2050, 0.02), (2100, 0.05)])
def test_total_population(year, tolerance):
    total = project_population().persons[year - FIRST_YEAR].sum()
    assert total == pytest.approx(1000 * un("population_thousands")[year], rel=tolerance)


@pytest.mark.parametrize("sex", range(2))
def test_life_expectancy(sex):
    gap = (life_expectancy(death_probabilities())[:, sex] - un(f"e0_{SEXES[sex]}")[YEARS]).abs()
    assert gap.max() < 1  # tables for every tenth year miss the pandemic's deaths
    assert gap.drop([2023, 2024, 2025]).max() < 0.3


def test_total_fertility():
    gap = (total_fertility() - un("tfr")[YEARS]).abs()
    assert gap.drop([2024, 2025]).max() < 0.05  # those two years are recorded here, and projected by the UN


def test_width_of_the_80_percent_population_interval():
    generator, years = np.random.default_rng(0), np.array([2050, 2100])
    central = total_fertility(), death_probabilities()
    futures = (draw_future(generator, *central, 2025, DemographicVolatility()) for _ in range(1000))
    totals = [project_population(*future).persons[years - FIRST_YEAR].sum(axis=(1, 2)) for future in futures]
    low, high = np.percentile(totals, [10, 90], axis=0)
    un_width = 1000 * (un("population_thousands", "p90") - un("population_thousands", "p10"))[years]
    assert high - low == pytest.approx(un_width.to_numpy(), rel=0.3)
