"""Print the results of `annuity`."""

from collections.abc import Iterable, Mapping

import pandas as pd

from microsim.report.kit.units import percent
from microsim.support.i18n import Words
from microsim.support.terminal import say, show_table, warn

_AGES_APART = 5
_FORMATS = {
    **dict.fromkeys(("entry_age", "retirement_age"), "d"),
    **dict.fromkeys(("wage_growth", "fund_return", "contribution_rate", "fee"), ".2%"),
    **dict.fromkeys(("balance_over_final_pay", "annuity_factor"), ".3f"),
    **dict.fromkeys(("replacement_rate", "survival_weighted_replacement_rate"), ".2%"),
}


def show_annuity(tables: Mapping[str, pd.DataFrame], uses_paper: bool, notes: Iterable[str], lang: str) -> None:
    words, by_sex = Words(lang, "terminal"), tables["annuity"]
    warn(notes, lang)
    show_table(
        words("annuity_caption", table=by_sex["life_table"][0]),
        ["", *(words(f"life_{sex}") for sex in by_sex["sex"])],
        [[words(f"annuity_{key}"), *(format(value, form) for value in by_sex[key])] for key, form in _FORMATS.items()],
    )
    headers = [words("change"), words("annuity_replacement_rate"), words("points"), words("elasticity")]
    for sex, sensitivities in tables["sensitivities"].groupby("sex", sort=False):
        rows = []
        for row in sensitivities.itertuples():
            unit, size = ("years", row.step) if row.parameter.endswith("_age") else ("points", 100 * row.step)
            label = words(f"annuity_{row.parameter}") + " " + words(f"step_{unit}", step=f"{size:+g}")
            rows.append([label, f"{row.replacement_rate:.2%}", f"{100 * row.change:+.2f}", f"{row.elasticity:+.3f}"])
        show_table(words("sensitivities", sex=words(f"life_{sex}")), headers, rows)
    if uses_paper:
        say(words("papers_inputs"))
        say(words("use_a_scenario"))


def show_by_entry_age(table: pd.DataFrame, scenario: str, notes: Iterable[str], lang: str) -> None:
    words, groups, rates = Words(lang, "terminal"), [], []
    warn(notes, lang)
    for row in table.itertuples():
        sex = words(f"life_{row.sex}").capitalize()
        groups.append(f"{sex} {words(f'life_{row.occupation}')}" if row.sex == "female" else sex)
        rates.append(words("rate_at_age", rate=percent(row.replacement_rate), age=row.retirement_age))
    table = table.assign(group=groups, cell=rates)
    cells = table.pivot(index="entry_age", columns="group", values="cell")[table["group"].unique()].fillna("-")
    rows = [(str(age), *row) for age, *row in cells.iloc[::_AGES_APART].itertuples()]
    show_table(words("entry_ages_caption", scenario=scenario), [words("annuity_entry_age"), *cells], rows)
