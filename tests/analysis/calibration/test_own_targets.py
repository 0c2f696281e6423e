"""Test a user's targets beside the official ones, and any numeric key as a parameter."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.analysis.calibration import fitting, record
from microsim.analysis.calibration.parameters import Parameter, scenario_keys, with_own_parameters

SMALL = microsim.load_scenario(changes={"run.agents": 1000, "run.until": 2025})


def test_a_key_is_found_again_from_a_column_of_the_fund():
    """Death grants are in proportion to their unit, which is 0.9 in the run that the targets come from."""
    fund = microsim.run(SMALL, {"law.death_grant_unit": {1997: 0.9}}, distribution=False).fund.query("year >= 2015")
    own = fund.melt("year", "death_grants", "series").assign(status="checked", weight=1.0)
    fit = fitting.fit(SMALL, own, other_fits=0, parameters=[Parameter("law.death_grant_unit", 0.1, 1.0)])
    assert fit.values == pytest.approx([0.9], abs=0.002)


def test_added_targets_join_the_official_ones_and_replace_their_twins():
    added = pd.DataFrame({"series": ["share_at_floor", "expenditure"], "year": 2020, "value": [0.5, 5e12]})
    official, (both, notes) = record.targets(SMALL)[0], record.targets(SMALL, added=added)
    assert len(both) == len(official) + 1
    assert both.query("series == 'expenditure' and year == 2020")["value"].tolist() == [5e12]
    assert any("take the place" in note for note in notes)


def test_dates_and_whole_numbers_become_keys():
    own = [
        Parameter("law.base_floor@2015", 0, 1),
        Parameter("law.base_floor", 0, 1),
        Parameter("careers.peak_age", 30, 60),
    ]
    keys = scenario_keys(np.array([0.5, 0.6, 41.0]), own)
    assert keys == {"law.base_floor": {"1997": 0.6, "2015": 0.5}, "careers.peak_age": 41}


def test_the_command_fits_both_and_its_scenario_runs(cli):
    Path("mine.csv").write_text("series,year,value,unit,weight\nshare_at_floor,2020,60,%,50\n")
    given = ("--add-targets", "mine.csv", "--parameter", "occupations.flexible.declared_scale=0.3:2")
    assert cli("calibrate", *given, "--agents", 1000, "--out", "fit").status == 0
    value = pd.read_csv("fit/parameters.csv").set_index("key")["value"]["occupations.flexible.declared_scale"]
    assert microsim.load_scenario("fit/fitted.toml").occupations.flexible.declared_scale == {"1997": value}
    target = pd.read_csv("fit/targets.csv").iloc[-1]
    assert target["simulated"] == pytest.approx(0.6, abs=0.03)
    rerun = microsim.run("fit", until=2025, distribution=False).fund.set_index("year")
    assert rerun["share_at_floor"][2020] == pytest.approx(target["simulated"])


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"law.base_flor": (0, 1)}, "base_floor"),
        ({"law.base_floor": (1, 0)}, "the lower first"),
        ({"law.base_floor": (0, 50)}, "base_floor"),
        ({"law.base_floor@2050": (0, 1)}, "up to 2025"),
        ({"careers.paying_chance": (0, 1)}, "fitted already"),
    ],
)
def test_bad_parameters_are_refused(bounds, message):
    with pytest.raises(microsim.InputError, match=message):
        with_own_parameters(SMALL, bounds)


def test_a_frames_fault_is_named():
    with pytest.raises(microsim.InputError, match=r"^add_targets: .*share_at_floor"):
        microsim.calibrate(SMALL, add_targets=pd.DataFrame({"series": ["share_at_flor"], "year": 2020, "value": 0.5}))
