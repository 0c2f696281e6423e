import sys

import numpy as np
import pytest

from microsim.analysis.alm.frontier import evaluate
from microsim.analysis.papers import scorecard, zhao2021, zhao2021_model
from microsim.analysis.papers.scorecard import printed_figures
from microsim.files.shipped.national import official


@pytest.fixture(scope="module")
def rows():
    pytest.importorskip("clarabel")
    return {row.item: row for row in zhao2021.replicate()}


def test_every_printed_figure_has_a_row(rows):
    assert set(rows) == set(printed_figures("zhao2021"))


@pytest.mark.parametrize(
    ("table", "first_row", "figure"),
    [
        ("Table 4, assets only", 1, "return"),
        ("Table 4, assets only", 2, "domestic equity"),
        ("Table 5, no limits", 3, "return"),
        ("Table 5, no limits", 3, "domestic equity"),
        ("Table 6, Social Security Fund", 2, "return"),
        ("Table 6, Social Security Fund", 8, "domestic equity"),
    ],
)
def test_frontiers_that_reproduce(rows, table, first_row, figure):
    assert {rows[f"{table}, row {row}: {figure}"].status for row in range(first_row, 13)} == {"reproduced"}


def test_the_readings_that_were_searched_for(rows):
    fund, at_65 = "Table 6, Social Security Fund", "Table 6, retirement at 65"
    inferred = [
        *(f"{table}, row 1: return" for table in (fund, at_65, "Table 5, no limits")),
        *(f"Table 5, no limits, row 2: {figure}" for figure in ("return", "domestic equity")),
        *(f"{fund}, row {row}: domestic equity" for row in range(4, 8)),
        *(f"{at_65}, row {row}: return" for row in range(5, 12)),
    ]
    assert {rows[item].status for item in inferred} == {"inferred"}
    assert "reproduced" not in {row.status for item, row in rows.items() if item.startswith((at_65, "Table 4, asset-"))}


def test_the_actual_portfolio():
    actual = evaluate(zhao2021_model.actual_weights(), zhao2021_model.moments())
    assert (actual.expected_return, actual.volatility, actual.risk) == pytest.approx((0.0558, 0.1335, 0.1824), abs=5e-5)


def test_liabilities(rows):
    for group in ("men", "female cadres", "female workers"):
        published = rows[f"Liability: active {group}"]
        assert published.status == "differs"
        assert 1 < published.computed / published.printed < 1.2
        corrected = rows[f"Liability: active {group}, twelve payments a year"]
        assert corrected.computed == pytest.approx(12 * published.computed)
        assert rows[f"Liability: retired {group}"].status == "fitted"
        assert rows[f"Retirement at 65: divisor of {group}"].status == "reproduced"


def test_the_agents_ratio_is_the_official_reserve_over_their_six_groups(rows):
    owed = [row.agents for item, row in rows.items() if item.startswith("Liability") and np.isfinite(row.agents)]
    assert len(owed) == 6
    assert rows["Funding ratio, twelve payments a year"].agents == pytest.approx(official("balance")[2016] / sum(owed))


def test_the_agents_balances_are_near_the_record(rows):
    row = rows["Recorded account balances, 2015 (official, not in the paper)"]
    assert row.printed == pytest.approx(official("individual_account_notional")[2015])
    assert row.agents == pytest.approx(row.printed, rel=0.2)


def test_retirement_at_65_comes_near_table_6():
    boldest = {"china_value": 0.3, "china_corporate": 0.65, "interbank_3_month": 0.05}
    assert evaluate(boldest, zhao2021_model.moments(retire_at_65=True)).risk == pytest.approx(0.2457, abs=0.003)


def test_no_result_depends_on_a_printed_figure(rows, monkeypatch):
    monkeypatch.setattr(scorecard, "printed_figures", lambda paper: dict.fromkeys(rows, 9.0))
    np.testing.assert_equal([row.computed for row in zhao2021.replicate()], [row.computed for row in rows.values()])


def test_without_the_solver_the_other_rows_remain(monkeypatch):
    monkeypatch.setitem(sys.modules, "clarabel", None)
    *kept, last = zhao2021.replicate()
    assert last.status == "skipped"
    assert 'pip install ".[alm]"' in last.note
    assert {"Funding ratio", "Actual portfolio: return"} <= {row.item for row in kept}
