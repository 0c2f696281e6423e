"""Work out the replacement rate of an enterprise annuity."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from microsim.analysis.alm import annuity_pricing as formulas
from microsim.analysis.papers import yu2014
from microsim.api.amounts import Amount, checked_amounts
from microsim.api.answer import Answer, Charts, PagelessAnswer
from microsim.demography.life_tables import INSURANCE_TABLES, insurance_life_table
from microsim.files.inputs.life_table import read_life_table
from microsim.files.inputs.life_table_array import life_table_array
from microsim.files.reader.labels import SEX_LABELS, given_label
from microsim.files.reader.options import ReadOptions
from microsim.report.terminal.annuity import show_annuity, show_by_entry_age
from microsim.scenario.loading import ScenarioSource, load_scenario, read_options
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.groups import SEXES
from microsim.support.vocabulary import Floats

File = str | os.PathLike[str]
_ANNUITANTS, _OLDEST_RETIREMENT_AGE = "CL5-6", 100


def annuity(
    scenario: ScenarioSource | None = None,
    *,
    entry_age: int | None = None,
    retirement_age: int | None = None,
    female_retirement_age: int | None = None,
    wage_growth: Amount = None,
    fund_return: Amount = None,
    contribution_rate: Amount = None,
    fee: Amount = None,
    life_table: File | Sequence[File] | None = None,
    sex: str | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Answer:
    """Work out the pension that an enterprise annuity buys, as a share of final pay.

    Values that you leave out come from Yu et al. (2014) or, if you give one, from the `scenario`, and the result is
    then by entry age. Without a scenario, `changes` may set only read.* keys, for a life table of your own.
    """
    sex = None if sex is None else SEXES[given_label("--sex", sex, SEX_LABELS)]
    tables = [str(each) for each in ([life_table] if isinstance(life_table, str | os.PathLike) else life_table or ())]
    rates = {"wage_growth": wage_growth, "fund_return": fund_return, "contribution_rate": contribution_rate, "fee": fee}
    given: dict[str, Any] = {"entry_age": entry_age, "retirement_age": retirement_age, **checked_amounts(rates)}
    if scenario is not None:
        ages = {"male": retirement_age, "female": female_retirement_age or retirement_age}
        name = scenario.name if isinstance(scenario, Scenario) else str(scenario)
        return _on_scenario(load_scenario(scenario, changes), name, given, ages, tables, sex)
    tables = tables or [_ANNUITANTS]
    table, notes = _life_table(tables, read_options(changes), sex)
    results, responses = {}, {}
    for name in [sex] if sex else SEXES:
        own_age = name == "female" and female_retirement_age is not None
        chosen: dict[str, Any] = given | ({"retirement_age": female_retirement_age} if own_age else {})
        plan = replace(yu2014.base_plan(), **{key: value for key, value in chosen.items() if value is not None})
        qx = table[SEXES.index(name)]
        results[name] = {
            "sex": name,
            "life_table": " and ".join(tables),
            **asdict(plan),
            "balance_over_final_pay": float(formulas.contribution_values(plan).sum()),
            "annuity_factor": formulas.annuity_factor(qx, plan.retirement_age, plan.fund_return),
            "replacement_rate": formulas.replacement_rate(plan, qx),
            "survival_weighted_replacement_rate": formulas.survival_weighted_replacement_rate(plan, qx),
        }
        responses[name] = formulas.sensitivities(plan, qx)
    sensitivities = pd.concat(responses, names=["sex"]).reset_index("sex").reset_index(drop=True)
    summary = {name: own | {"sensitivities": responses[name].to_dict("records")} for name, own in results.items()}
    frames = {"annuity": pd.DataFrame(results.values()), "sensitivities": sensitivities}
    show, draw = partial(show_annuity, frames, None in given.values(), notes), partial(_charts, sensitivities)
    return PagelessAnswer(frames, summary, notes=notes, _print=show, _draw=draw, _chart_folder="")


def _charts(sensitivities: pd.DataFrame) -> Charts:
    from microsim.report.alm.annuity_chart import sensitivity_chart

    return [sensitivity_chart(sensitivities)]


def _on_scenario(
    scenario: Scenario, title: str, given: dict[str, Any], ages: dict[str, Any], tables: list[str], sex: str | None
) -> Answer:
    from microsim.analysis.alm.entry_ages import by_entry_age
    from microsim.model.resolved import resolve

    given = {name: value for name, value in given.items() if value is not None}
    for age in ages.values():  # Making a plan checks its values.
        replace(yu2014.base_plan(), **given | {"retirement_age": age or _OLDEST_RETIREMENT_AGE})
    qx, notes = _life_table(tables, scenario.read, sex) if tables else (None, [])
    life_table = " and ".join(tables)
    rates, resolved = {name: value for name, value in given.items() if not name.endswith("_age")}, resolve(scenario)
    table = by_entry_age(resolved, rates, ages, qx)
    for column, wanted in (("sex", sex), ("entry_age", given.get("entry_age"))):
        if wanted is not None:
            table = table[table[column] == wanted].reset_index(drop=True)
    if table.empty:
        raise InputError(f"--entry-age {given['entry_age']}: give an age from 18 to the last before retirement.")
    mortality = f"the life table {life_table}" if life_table else "the members' own mortality, as it falls"
    basis = (
        f"For an employee who joins at the end of {scenario.run.base_year}, pays on full pay with no gap, and buys a "
        f"level pension priced on {mortality}. Prices erode it after the first year."
    )
    summary = {"given": given | {f"{name}_retirement_age": age for name, age in ages.items() if age}}
    if life_table:
        summary["given"]["life_table"] = life_table
    notes = [*resolved.notes, *notes, basis]
    show, draw = partial(show_by_entry_age, table, title, notes), partial(_entry_age_charts, table, basis)
    return PagelessAnswer(
        {"entry_ages": table}, summary, scenario, notes, _print=show, _draw=draw, _chart_folder="", _run_info=summary
    )


def _entry_age_charts(table: pd.DataFrame, basis: str) -> Charts:
    from microsim.report.alm.annuity_chart import entry_age_chart

    return [entry_age_chart(table, basis)]


def _life_table(names: list[str], options: ReadOptions, sex: str | None) -> tuple[Floats, list[str]]:
    if len(names) == 1 and names[0] in INSURANCE_TABLES:
        return insurance_life_table(names[0]), []
    if names == [yu2014.PAPER]:
        return yu2014.life_table(), []
    for name in names:
        if not Path(name).suffix and not Path(name).exists():
            hint = suggestion(name, [*INSURANCE_TABLES, yu2014.PAPER])
            raise InputError(f"--life-table {name}: there is no such table or file. {hint}")
    loaded = read_life_table(names, options, SEXES.index(sex) if sex else None)
    try:
        return life_table_array(loaded.frame), list(loaded.notes)
    except InputError as error:
        raise InputError(f"{' and '.join(names)}: {error}") from None
