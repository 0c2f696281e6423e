"""Record one member's life year by year as the model runs, and show the arithmetic of the first pension."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from microsim.analysis.calculator.calculator import Record
from microsim.law.employee.award import UNKNOWN, Career, award, common_formula, earned_award, total
from microsim.law.employee.benefits import base_share
from microsim.law.employee.contributions import Accrual
from microsim.law.employee.terms import Law
from microsim.model.pension_model import PensionModel
from microsim.model.recorder import Recorder
from microsim.scenario.schema import Scenario
from microsim.schemes.employee.career import career_to
from microsim.schemes.employee.columns import AWARDED, STATUSES, is_member, service_months
from microsim.schemes.employee.terms import law_at
from microsim.support.errors import InputError
from microsim.support.groups import GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, PUBLIC, SEXES, group_in_id
from microsim.support.timeline import FIRST_YEAR, format_month
from microsim.support.vocabulary import COHORTS

_AWARD_PARTS = ("basic", "account", "transitional", "annuity")
_LEAST_SHOWN_YUAN = 0.005


@dataclass
class Life:
    facts: dict[str, Any]
    years: list[dict[str, Any]]
    record: Record | None = None  # at retirement, if the formula made the award
    award: dict[str, float] = field(default_factory=dict)
    working: list[dict[str, Any]] = field(default_factory=list)  # the award's parts, each with its arithmetic


def trace_life(scenario: Scenario, given_id: str, threads: int | None = None) -> Life:
    """`given_id` is a record's own id if the scenario has a members file, and otherwise an agent's number."""
    model = PensionModel(scenario, threads=threads)
    person_id, row = model.membership.person_id(given_id), None
    if person_id is not None:
        model.recorder = recorder = Recorder(model.employee, person_id)
        while model.running and (row is None or is_member(model.employee.records.status[row])):
            model.step()
            row = model.population.row_of(person_id)
    if person_id is None or row is None:
        ids = model.population.ids(model.population.rows())
        examples = model.membership.shown_ids(ids[np.unique(np.arange(2, 5) * len(ids) // 6)])
        raise InputError(f"ID {given_id}: no member of this run has this id. Try {', '.join(map(str, examples))}.")
    employee, records, group = model.employee, model.employee.records, group_in_id(person_id)
    life = Life(_facts(model, row, group), recorder.life().to_dict("records"))
    if records.award[row] == AWARDED:
        life.award = {name: float(model.population.values(f"{name}_award", row)) for name in _AWARD_PARTS}
        month, at_award = int(records.retirement_month[row]), Accrual(0.0, 0.0, records.trace.balance_at_award[row])
        with np.errstate(over="ignore"):  # the hash behind a draw wraps around by design
            career = career_to(records, employee.terms, row, group, month, at_award, 1.0)
        if GROUP_OCCUPATION[group] == PUBLIC:  # the annuity's balance has been drawn on since the award
            career = career._replace(annuity=life.award["annuity"])
        law, years = law_at(employee.terms, group, month), int(service_months(records, row)) / 12
        life.record, life.award["divisor"] = _record(law, career, years), float(career.divisor)
        life.facts["bought_months"] = int(records.trace.bought_months[row])
        life.working = _working(law, career, years, employee.state.rises["award_scale"][month // 12 - FIRST_YEAR, 0])
    model.release()
    return life


def _facts(model: PensionModel, row: int, group: int) -> dict[str, Any]:
    records = model.employee.records
    return {
        "sex": SEXES[GROUP_SEX[group]],
        "occupation": OCCUPATIONS[GROUP_OCCUPATION[group]],
        "cohort": COHORTS[records.cohort[row]],
        "weight": float(model.population.weights(row)),
        "birth_month": format_month(records.life.birth_month[row]),
        "entry_month": format_month(records.entry_month[row]),
        "retirement_month": format_month(records.retirement_month[row]) if records.award[row] else None,
        "exit_month": None if is_member(records.status[row]) else format_month(records.exit_month[row]),
        "status": STATUSES[records.status[row]],
    }


def _record(law: Law, career: Career, years: float) -> Record:
    person = career.person
    return Record(
        pension_base=float(career.pension_base),
        index=float(person.index),
        years=years,
        account_balance=float(person.account_balance),
        transition_years=float(person.deemed_years),
        children=round(12 * (person.years - years)) / float(law.care_credit_months or 1),
        old_formula=None if career.old_formula == UNKNOWN else float(career.old_formula),
        annuity=float(career.annuity),
        wage=float(person.wage),
    )


def _working(law: Law, career: Career, own_years: float, scale: float) -> list[dict[str, Any]]:
    person, base = career.person, f"{career.pension_base:,.2f}"
    parts = common_formula(law, career, 1.0)
    years = f"{person.years:.3f} years" + (" (with care credits)" if person.years > own_years else "")
    indices = f"{base_share(person.index, law.full_base_index):.4g} + {person.index:.4f}"
    basic = {
        f"{base} x {law.basic_flat_rate:g}": law.basic_flat_rate,
        f"{base} x ({indices}) / 2 x {years} x {law.accrual_rate:g}": law.accrual_rate,
        "the uniform award": law.uniform_award,
    }
    deemed = f"{person.deemed_years:.3f} years x {career.transition_rate:g}"
    rows = [
        ("Basic", " + ".join(text for text, applies in basic.items() if applies), parts.basic),
        ("Account", f"{person.account_balance:,.2f} / {career.divisor:g}", parts.account),
        ("Transitional", f"{base} x {career.transition_index:.4f} x {deemed}", parts.transitional),
    ]
    earlier_rules = "a local top-up" if career.old_formula == UNKNOWN else "the public sector's old formula"
    steps = {
        "automatic balancing": common_formula,
        earlier_rules: earned_award,
        "your own rule, or the lowest or highest pension": award,
    }
    so_far = total(parts)
    for cause, step in steps.items():
        if abs((after := total(step(law, career, scale))) - so_far) >= _LEAST_SHOWN_YUAN:
            rows.append(("Adjustment", cause, after - so_far))
        so_far = after
    rows.append(("Total", "yuan a month", so_far))
    return [{"part": part, "arithmetic": arithmetic, "yuan": float(yuan)} for part, arithmetic, yuan in rows]
