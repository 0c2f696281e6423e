"""A file keeps the mechanisms of the release that wrote it."""

import re
import tomllib
from types import SimpleNamespace

import pytest

import microsim
from microsim.analysis.calibration.files import fitted_toml, is_shipped_fit, shipped_fits
from microsim.analysis.calibration.parameters import KEYS, PARAMETERS
from microsim.model.actual_past import reference_scenario
from microsim.runs.same_lives import changed_keys
from microsim.scenario import loading, migration
from microsim.scenario.fields import Traits
from microsim.scenario.keys import keys_with
from microsim.scenario.migration import holds_old_fit, kept_release, release_numbers
from microsim.scenario.toml_file import read_scenario_file

# Existing keys of each kind stand in for those that a later release would add.
LATER = {
    "law.inherited_share": 0,
    "annuity.enabled": False,
    "careers.occupation_pay": 1,
    "law.retirement.flexible_months": 0,
}
# Without its first lines, this is the fit as release 0.2.0 wrote it.
FIT = re.sub(r"(?m)^(format_version|written_by).*\n", "", loading.FITTED_FILE.read_text("utf-8"))


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return tmp_path / "mine.toml"

    return write


@pytest.fixture
def later_release(monkeypatch):
    added = keys_with("added_in") | {key: Traits(added_in="0.10.0", off=off) for key, off in LATER.items()}
    monkeypatch.setattr(migration, "keys_with", {"added_in": added}.get)


def switched_off(path):
    return set(changed_keys(microsim.load_scenario(), microsim.load_scenario(path)))


def test_a_saved_scenario_starts_with_its_format_and_release():
    first, second, *_ = loading.scenario_toml(microsim.load_scenario()).splitlines()
    assert (first, second) == ("format_version = 2", f'written_by = "{microsim.__version__}"')


def test_every_added_key_names_a_release_and_a_value_that_switches_it_off(file):
    for traits in keys_with("added_in").values():
        assert release_numbers("0.1.0") < release_numbers(traits.added_in) <= release_numbers(microsim.__version__)
        assert traits.off is not None
    path = file('written_by = "0.1.0"')
    assert switched_off(path) == set(keys_with("added_in"))
    assert holds_old_fit(microsim.load_scenario(path))
    assert kept_release(microsim.load_scenario()) is None


@pytest.mark.usefixtures("later_release")
@pytest.mark.parametrize(("release", "is_earlier"), [("0.9.1", True), ("0.10.0.dev0", False), ("1.0.0", False)])
def test_only_an_earlier_release_has_later_mechanisms_switched_off(file, release, is_earlier):
    assert switched_off(file(f'format_version = 2\nwritten_by = "{release}"')) == (set(LATER) if is_earlier else set())


@pytest.mark.usefixtures("later_release")
def test_the_trait_is_all_that_a_later_key_needs(file):
    scenario = microsim.load_scenario(file('written_by = "0.2.0"'))
    assert scenario.law.inherited_share == {"1997": 0}
    assert kept_release(scenario) == "0.2.0"
    assert not holds_old_fit(scenario)
    assert reference_scenario(scenario) is None  # its past is not taken for a reform
    assert kept_release(microsim.load_scenario(file('written_by = "0.1.0"'))) == "0.1.0"


@pytest.mark.usefixtures("later_release")
def test_a_key_that_the_file_gives_is_kept(file):
    scenario = microsim.load_scenario(file('written_by = "0.2.0"\nannuity.enabled = true\nlaw.inherited_share = 0.5'))
    assert scenario.annuity.enabled
    assert scenario.law.inherited_share == {"1997": 0, "2026": 0.5}


@pytest.mark.parametrize(
    ("text", "release"),
    [
        (FIT, "0.2.0"),
        (f"format_version = 1\n{FIT}", "0.2.0"),
        (f"format_version = 2\n{FIT}", None),
        (FIT.replace("direct_pension", "# direct_pension"), None),
        ("format_version = 1\nhistory.wage_switch_years = 2", None),
    ],
    ids=["unversioned", "version 1", "version 2", "part of a fit", "one key"],
)
def test_only_a_whole_fit_of_version_1_is_taken_for_a_releases_own(file, text, release):
    assert read_scenario_file(file(text))[1] == release


@pytest.mark.usefixtures("later_release")
def test_the_files_of_the_baseline_are_never_migrated():
    assert release_numbers(tomllib.loads(loading.FITTED_FILE.read_text("utf-8"))["written_by"]) < (0, 10, 0)
    assert loading.baseline.__wrapped__() == loading.baseline()
    assert switched_off(loading.FITTED_FILE) == set()


def test_a_fit_says_what_wrote_it_and_the_shipped_one_is_recognised(file):
    shipped = SimpleNamespace(values=shipped_fits()[KEYS].to_numpy()[0], parameters=PARAMETERS)
    assert read_scenario_file(file(fitted_toml(shipped)))[1] == microsim.__version__
    assert is_shipped_fit(shipped)
    assert not is_shipped_fit(SimpleNamespace(values=shipped.values + 0.001, parameters=PARAMETERS))
