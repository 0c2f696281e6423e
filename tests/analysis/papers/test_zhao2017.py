import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.analysis.papers import zhao2017
from microsim.analysis.papers import zhao2017_model as model
from microsim.measures.fund.indicators import reserve_path
from microsim.report.validation.paper_charts import paper_chart


@pytest.fixture(scope="module")
def result():
    return zhao2017.replicate(2000, 1)


def test_the_tables_follow_from_one_years_flow_in_each_step(result):
    cells = [row for row in result.rows if "Flows from the 3% column" in row.note]
    assert len(cells) == 2 * 5 * 15
    assert [row.item for row in cells if row.status != "reproduced"] == ["Table 2, 4%, 2088", "Table 2, 5%, 2088"]


def test_the_last_flow_is_one_years():
    by_hand = 51_483 * 1.08**75 * (0.20 * 152e6 - 0.35 * 185.11e6)
    assert model.implied_flows("table_1")[-1] == pytest.approx(by_hand, rel=0.01)


def test_counting_every_year_brings_depletion_forward(result):
    rows = {row.item: row for row in result.rows}
    for table in ("Table 1", "Table 2"):
        row = rows[f"{table}, 3%, first negative year, every year counted"]
        assert (row.status, row.computed < row.printed) == ("corrected", True)


@given(st.floats(0, 0.1), st.lists(st.floats(-1e14, 1e14), min_size=15, max_size=15))
def test_the_published_recursion_is_equation_23_with_four_years_in_five_empty(fund_return, flows):
    sparse = np.zeros(75)
    sparse[4::5] = flows
    yearly = reserve_path(2.41e12, sparse, np.full(75, fund_return))
    np.testing.assert_allclose(model.published_reserve(np.array(flows), fund_return), yearly[4::5], rtol=1e-6, atol=1e6)


def test_headcounts_that_were_not_fitted_are_near_the_printed_ones(result):
    rows = {row.item: row.status for row in result.rows}
    assert {item for item, status in rows.items() if status == "fitted"} == {
        *("Population, 2088", "Employees, 2023", "Employees, 2088", "Middle workers, year gone")
    }
    for item in (
        *("Population, 2018", "Population, 2028", "Beneficiaries, 2018", "Middle retirees, 2018"),
        *("Middle retirees, peak", "Old retirees, year gone", "Middle retirees, year gone", "Transition debt, 2018"),
    ):
        assert rows[item] == "reproduced", item


def test_between_steps_each_cohort_shrinks():
    adults = model.adult_population(1.4)
    assert (adults[1:, :, 21:] <= adults[:-1, :, 20:-1] + 1e-6).all()


def test_the_group_of_1997_is_closed_and_a_delay_only_moves_people_within_it():
    groups = ["old_retirees", "middle_retirees", "middle_workers"]
    now, later = model.transition()[groups], model.transition(5)[groups]
    assert list(now.loc[1997]) == pytest.approx([25.33e6, 0, 86.71e6])
    assert now.sum(axis=1).is_monotonic_decreasing
    np.testing.assert_allclose(later.sum(axis=1), now.sum(axis=1))


def test_the_last_middle_retirees_pension_by_hand():
    """They were 21 in 1997, with one year's service. The men retire in 2036 and the women in 2031."""
    men, women = model.transition_members()[2080 - 1996, :, 104]
    by_hand = 0.013 * 51_483 * (men * 1.08 ** (2035 - 2013) + women * 1.08 ** (2030 - 2013))
    assert model.transition().loc[2080, "debt"] == pytest.approx(by_hand)


def test_figures_draw(result):
    for name, table in result.figures.items():
        assert all(axes.lines for axes in paper_chart(f"zhao2017_{name}", table).figure.axes)
