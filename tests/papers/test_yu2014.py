import math

import pytest

from microsim.papers import scorecard, yu2014
from microsim.papers.scorecard import Scorecard, Tolerance, printed_figures

ROWS = {row.item: row for row in yu2014.replicate()}


def items(status):
    return [item for item, row in ROWS.items() if row.status == status]


def test_every_printed_figure_has_a_row():
    assert list(ROWS) == list(printed_figures("yu2014"))


def test_all_but_table_4_and_the_errors_reproduce():
    assert items("differs") == [item for item in ROWS if item.startswith("Table 4")]
    assert len(items("corrected")) == 3
    assert len(items("reproduced")) == 16
    assert ROWS["Base case"].computed == pytest.approx(0.265574, abs=1e-6)


def test_the_corrections():
    assert ROWS["Base case, cumulative survival"].computed == pytest.approx(0.2980, abs=5e-5)
    assert ROWS["Base case, member who reaches retirement"].computed == pytest.approx(0.3039, abs=5e-5)
    assert ROWS["Table 5: fee, elasticity"].computed == pytest.approx(-0.02 / 0.98)


def test_the_agents_figure_stands_beside_the_corrected_formula():
    with_agents = [row.item for row in yu2014.replicate(0.3) if not math.isnan(row.agents)]
    assert with_agents == ["Base case, member who reaches retirement"]


def test_other_printed_figures_change_the_statuses_and_no_result(monkeypatch):
    monkeypatch.setattr(scorecard, "printed_figures", lambda paper: dict.fromkeys(ROWS, 9.0))
    rows = yu2014.replicate()
    assert [row.computed for row in rows] == [row.computed for row in ROWS.values()]
    assert "reproduced" not in {row.status for row in rows}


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
