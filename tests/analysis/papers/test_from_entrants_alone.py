"""Agents that get only a paper's opening members and entrants must make its counts, and fail when they are wrong."""

from contextlib import ExitStack

import numpy as np
import pytest

import microsim
from microsim.analysis.papers import chen2020, xu2017, zhao2017
from microsim.analysis.papers.agent_check import other_members
from microsim.analysis.papers.scorecard import Scorecard
from microsim.analysis.papers.unaided_check import FEWEST_AGENTS_FOR_FAULTS, check_unaided, verdicts

PAPERS = {"zhao2017": zhao2017, "xu2017": xu2017, "chen2020": chen2020}


@pytest.fixture(scope="module")
def groups():
    with ExitStack() as stack:
        own = {"xu2017": xu2017.unaided_groups(), "chen2020": chen2020.unaided_groups()}
        yield own | {"zhao2017": stack.enter_context(zhao2017.unaided_groups())}


@pytest.mark.parametrize("paper", PAPERS)
def test_the_counts_are_met_and_each_fault_is_caught(paper, groups):
    card, faults = Scorecard(paper), PAPERS[paper].FAULTS
    check_unaided(card, groups[paper], faults, FEWEST_AGENTS_FOR_FAULTS, seed=2)
    assert sum("catches" in row.item for row in card.rows) == len(faults) >= 2
    assert [row.item for row in card.rows if row.status != "reproduced"] == []


def test_a_fault_that_changes_nothing_is_reported_as_not_caught(groups):
    card = Scorecard("xu2017")
    check_unaided(card, groups["xu2017"][:1], {"a divisor": {"law.divisor": 100}}, FEWEST_AGENTS_FOR_FAULTS, seed=1)
    assert [row.status for row in card.rows] == ["reproduced", "differs"]


@pytest.mark.parametrize("paper", PAPERS)
def test_another_life_table_fails(paper, groups):
    found = verdicts(groups[paper], 20_000, 1, {"demography.life_table": "CL5-6"})
    assert not all(each.holds for each in found.values())


def test_entrants_are_taken_as_they_stand_and_nobody_lapses():
    joining, years = np.zeros((4, 2, 110)), np.arange(2013, 2017)
    joining[0, :, 30], joining[2, :, 20], joining[3, :, 25] = 1000, 500, 250
    with other_members(joining, years) as changes:
        changes |= {"membership.only_entrants": True, "demography.mortality_scale": 5, "run.until": 2016}
        fund = microsim.run("xu2017", changes, agents=2000).fund
    assert fund["entrants"].tolist() == pytest.approx([0, 1000, 500])
    assert fund["leavers"].sum() == 0
    assert fund["workers"].iloc[-1] == pytest.approx(3500 - fund["deaths"].sum())
    assert fund["deaths"].sum() > 0


def test_nobody_outlives_the_limit_age():
    persons = microsim.run(changes={"demography.limit_age": 100}, agents=20_000).distribution
    assert set(persons["age_group"]) - {"all"} == {f"{age}-{age + 4}" for age in range(15, 100, 5)}
