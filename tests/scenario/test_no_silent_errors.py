"""Test changes and values that could give a wrong figure with no warning."""

import numpy as np
import pandas as pd
import pytest

import microsim


@pytest.mark.parametrize(
    "edit",
    [
        lambda law: law.employer_rate.__setitem__("2030", 0.9),
        lambda law: law.employer_rate.update({"2030": 0.9}),
        lambda law: law.employer_rate.clear(),
        lambda law: law.divisors.append(1),
        lambda law: law.retirement.cadre_table_occupations.pop(),
    ],
)
def test_a_loaded_scenario_cannot_be_edited(edit):
    with pytest.raises((TypeError, microsim.InputError), match="changes"):
        edit(microsim.load_scenario().law)


def test_pandas_and_numpy_values_mean_what_plain_ones_do():
    plain = microsim.load_scenario(changes={"economy.wage_growth": {2060: 0.01}, "run.seed": 4})
    assert (
        microsim.load_scenario(changes={"economy.wage_growth": pd.Series({2060: 0.01}), "run.seed": np.int64(4)})
        == plain
    )


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"run.agents": 100}, "100 agents are too few"),
        ({"rules.parameter": 1}, "no rules were given"),
        ({"responses.value_of_pay": 0.5}, "retirement_share is 0"),
        ({"economy.wage_year": 2100}, "average wage came to 0.0"),
        ({"economy.wage_yuan": 9000}, "average wage came to 1.45"),
        ({"law.accrual_rate": {1997: 0.02}}, "fund's expenditure came to 1."),
    ],
)
def test_an_implausible_run_says_so(changes, note):
    results = microsim.run(changes={"run.agents": 2000, "run.until": 2026} | changes, distribution=False)
    assert any(note in each for each in results.summary["notes"])


def test_a_lever_that_reaches_nobody_says_so():
    small = {"agents": 1000, "until": 2030}
    (note,) = microsim.sweep("rules.parameter=0,1", "contribution-rate=0.16,0.2", workers=1, **small).notes
    assert note.startswith("rules.parameter does not move")
    own = {f"occupations.{name}.contribution_rate": 0.24 for name in ("worker", "cadre", "public")}
    assert any("does not move" in note for note in microsim.solve(changes=own, **small).notes)


def test_a_rerun_says_that_the_behaviour_is_gone(tmp_path):
    class Idle(microsim.Worker):
        def step(self):
            pass

    microsim.run(agents=1000, until=2026, behaviour=Idle).save(tmp_path)
    assert "Idle" in (tmp_path / "report.html").read_text("utf-8")
    assert "behaviour, which is not saved" in microsim.run(tmp_path).summary["notes"][0]


def test_a_behaviour_that_would_do_nothing_is_pointed_out():
    class Misnamed(microsim.Worker):
        def Step(self):
            self.paying = False

    class Raised(microsim.Worker):
        def step(self):
            self.wage = 1e6

    with pytest.raises(microsim.InputError, match="Step would never be called"):
        microsim.run(behaviour=Misnamed)
    with pytest.warns(UserWarning, match="monthly_wage would"):
        microsim.run(behaviour=Raised, agents=1000, until=1998)
