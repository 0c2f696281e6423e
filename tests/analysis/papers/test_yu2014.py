import math
from dataclasses import replace

import pandas as pd
import pytest

from microsim.analysis.alm.annuity_pricing import replacement_rate
from microsim.analysis.papers import scorecard, yu2014
from microsim.analysis.papers.scorecard import Scorecard, Tolerance, printed_figures
from microsim.support.paths import DATA_DIR

ROWS = {row.item: row for row in yu2014.replicate()}


def items(status):
    return [item for item, row in ROWS.items() if row.status == status]


def test_every_printed_figure_has_a_row():
    assert list(ROWS) == list(printed_figures("yu2014"))


def test_only_what_needs_no_search_is_called_reproduced():
    assert items("reproduced") == [item for item in ROWS if item.startswith("Table 8")]
    assert len(items("corrected")) == 3
    assert {"Base case", "Table 4: retirement_age +1", "Table 4: retirement_age +2"} <= set(items("inferred"))
    assert items("differs") == ["Table 4: entry_age -1", "Table 4: entry_age -2"]
    assert all(ROWS[item].computed == pytest.approx(ROWS[item].printed, abs=4e-5) for item in items("differs"))


def test_the_corrections():
    assert ROWS["Base case, cumulative survival"].computed == pytest.approx(0.2980, abs=5e-5)
    assert ROWS["Base case, member who reaches retirement"].computed == pytest.approx(0.3039, abs=5e-5)
    assert ROWS["Table 5: fee, elasticity"].computed == pytest.approx(-0.02 / 0.98)


def test_the_agents_agree_with_the_corrected_formula():
    (row,) = (row for row in ROWS.values() if not math.isnan(row.agents))
    assert row.item == "Base case, member who reaches retirement"
    assert row.agents == pytest.approx(0.3039, abs=5e-5)


@pytest.mark.parametrize(
    ("parameter", "key", "value"),
    [
        ("retirement_age", "law.retirement.old_age", 63),
        ("wage_growth", "economy.wage_growth", 0.04),
        ("fund_return", "annuity.investment_return", 0.03),
        ("contribution_rate", "annuity.enterprise_rate", 0.08),
        ("fee", "annuity.contribution_fee", 0.1),
    ],
)
def test_the_agents_follow_the_formula_away_from_the_base_case(parameter, key, value):
    expected = replacement_rate(replace(yu2014.base_plan(), **{parameter: value}), yu2014.life_table()[0])
    assert yu2014.agents_replacement_rate({key: value, "run.agents": 100}) == pytest.approx(expected, rel=1e-5)


def test_the_scenarios_life_table_is_table_2():
    table = pd.read_csv(DATA_DIR / "papers" / "yu2014_life_table.csv")
    assert table["qx"].to_numpy() == pytest.approx(yu2014.life_table()[0, 18:106])


def test_other_printed_figures_change_the_statuses_and_no_result(monkeypatch):
    monkeypatch.setattr(scorecard, "printed_figures", lambda paper: dict.fromkeys(ROWS, 9.0))
    rows = yu2014.replicate()
    assert [row.computed for row in rows] == [row.computed for row in ROWS.values()]
    assert not {"reproduced", "inferred"} & {row.status for row in rows}


@pytest.mark.parametrize(
    ("computed", "statuses"),
    [
        (0.267, ["reproduced", "fitted", "reproduced"]),
        (0.27, ["differs", "differs", "corrected"]),
        (math.nan, ["differs", "differs", "differs"]),
    ],
)
def test_a_status_follows_from_the_tolerance(computed, statuses):
    card, tolerance = Scorecard("yu2014"), Tolerance(absolute=0.001, relative=0.01)
    card.compare("Base case", computed, tolerance, cause="A cause.")
    card.fitted("Base case", computed, tolerance, fitted_input="the fee")
    card.corrected("Base case", computed, tolerance, error="A slip.")
    assert [row.status for row in card.rows] == statuses
    assert ("A cause." in card.rows[0].note) == (statuses[0] == "differs")
    assert "the fee" in card.rows[1].note


@pytest.mark.parametrize(("computed", "statuses"), [(0.2656, ["inferred", "chance"]), (0.27, ["differs", "differs"])])
def test_a_match_that_was_searched_for_or_is_chance_is_not_reproduced(computed, statuses):
    card, tolerance = Scorecard("yu2014"), Tolerance(absolute=0.001)
    card.compare("Base case", computed, tolerance, reading="one payment is left out")
    card.compare("Base case", computed, tolerance, reading="one payment is left out", by_chance=True)
    assert [row.status for row in card.rows] == statuses
    assert "searched for: one payment" in card.rows[0].note
