import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim import load_scenario
from microsim.report.kit.scenario_words import assumptions, changes_table, key_name
from microsim.report.kit.units import money_unit, number, percent
from microsim.report.run.headline import headline
from microsim.scenario.loading import shipped_scenarios
from microsim.support.i18n import LANGUAGES, Words


def changes(keys, lang="en"):
    return changes_table(load_scenario("baseline", keys), lang).rows


@pytest.mark.parametrize(
    ("deficit", "depletion", "text"),
    [
        (None, None, "runs no deficit through 2100"),
        (2040, None, "first runs a deficit in 2040, but its reserve lasts through 2100"),
        (2040, 2050, "first runs a deficit in 2040 and its reserve runs out in 2050"),
        (2040, 2026, "is already in debt in 2026"),
    ],
)
def test_the_headline_tells_both_cases(deficit, depletion, text):
    alone = {"first_deficit_year": 2027, "depletion_year": 2031}
    summary = {"base_year": 2025, "until": 2100, "first_deficit_year": deficit, "depletion_year": depletion}
    with_subsidy, without = headline(summary | {"without_subsidy": alone}, Words()).split("; without it")
    assert with_subsidy.endswith(text)
    assert without.endswith("deficit in 2027 and its reserve runs out in 2031.")


def test_changes_are_told_from_the_date_on_which_they_differ():
    assert changes({"law.employer_rate": 0.2}) == [("Employer's contribution rate", "20% from 2026", "16% from 2026")]
    assert changes({"law.employer_rate": 0.2}, "zh") == [("单位缴费率", "2026年起20%", "2026年起16%")]
    ramp = changes({"law.employer_rate": {"2030-2034": [0.17, 0.21], "2040-07": 0.1}})
    assert ramp[0][1] == "17% in 2030, moving evenly to 21% by 2034; 10% from 2040-07"
    assert changes({"law.retirement.reform.enabled": False})[0][1:] == ("no", "yes")
    assert changes({"law.retirement.further.final_age": 65})[0][1:] == (
        "men 65; women cadres 65; women workers 65",
        "none",
    )


def test_restating_the_law_or_the_seed_is_no_change():
    assert changes({"law.employer_rate": {2030: 0.16}, "run.seed": 7, "name": "mine"}) == []


def test_every_scenario_key_has_a_name_in_the_catalogue():
    words = Words("en", "run", "scenario_keys")
    assert not [key for key in assumptions(load_scenario()) if key in key_name(key, words)]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_shipped_reform_reads_differently_from_the_baseline(lang):
    for name in set(shipped_scenarios()) - {"baseline"}:
        rows = changes_table(load_scenario(name), lang).rows
        assert rows, name
        assert not [row for row in rows if row[1] == row[2]], name


@given(st.floats(1, 1e15), st.sampled_from([1, -1]), st.sampled_from(list(LANGUAGES)))
def test_an_amount_has_one_to_four_digits_in_its_unit_or_is_in_yuan(yuan, sign, lang):
    unit = money_unit(sign * yuan, lang)
    assert 1 <= yuan / unit.size < (1e4 if unit.size > 1 else 1e6)


def test_units_and_numbers():
    assert (money_unit(3e8), money_unit(3e8, "zh")) == ((1e6, "million yuan"), (1e8, "亿元"))
    assert (number(-1234.56, 1), number(-0.001, 1), percent(None)) == ("−1,234.6", "0.0", "–")
