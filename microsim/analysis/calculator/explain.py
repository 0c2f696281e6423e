"""One member's life, year by year, recorded as the model itself runs through it, and the award worked out."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from microsim.analysis.calculator.calculator import Record
from microsim.engine.columns import STATUSES, is_living
from microsim.engine.records import terms_at
from microsim.engine.terms import Terms
from microsim.law.employee import award as law
from microsim.law.employee.benefits import base_share
from microsim.model.pension_model import PensionModel
from microsim.model.recorder import Recorder
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.groups import OCCUPATIONS, SEXES
from microsim.support.timeline import format_month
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
    """`given_id` is a record's own id where the scenario has a members file, and otherwise an agent's number."""
    model = PensionModel(scenario, threads=threads)
    person_id, row = model.membership.person_id(given_id), None
    if person_id is not None:
        model.recorder = recorder = Recorder(model.roster, model.resolved, person_id)
        while model.running and (row is None or is_living(model.roster.people.status[row])):
            model.step()
            row = model.roster.row_of(person_id)
    if person_id is None or row is None:
        ids = model.roster.ids(model.roster.rows())
        examples = model.membership.shown_ids(ids[np.unique(np.arange(2, 5) * len(ids) // 6)])
        raise InputError(f"ID {given_id}: no member of this run has this id. Try {', '.join(map(str, examples))}.")
    people, group = model.roster.people, person_id % 10
    life = Life(_facts(model, row, group), recorder.life().to_dict("records"))
    if career := recorder.career:
        terms = terms_at(model.resolved.tables, career.month, group)
        years = int(people.paid_months[row] + people.deemed_months[row]) / 12
        life.record = _record(terms, career, years)
        life.award = {name: float(getattr(people, f"{name}_award")[row]) for name in _AWARD_PARTS}
        life.award["divisor"] = float(career.divisor)
        life.facts["bought_months"], life.working = recorder.bought_months, _working(terms, career, years)
    model.release()
    return life


def _facts(model: PensionModel, row: int, group: int) -> dict[str, Any]:
    people = model.roster.people
    return {
        "sex": SEXES[group // len(OCCUPATIONS)],
        "occupation": OCCUPATIONS[group % len(OCCUPATIONS)],
        "cohort": COHORTS[people.cohort[row]],
        "weight": float(people.weight[row]),
        "birth_month": format_month(people.birth_month[row]),
        "entry_month": format_month(people.entry_month[row]),
        "retirement_month": format_month(people.retirement_month[row]) if people.award[row] else None,
        "exit_month": None if is_living(people.status[row]) else format_month(people.exit_month[row]),
        "status": STATUSES[people.status[row]],
    }


def _record(terms: Terms, career: law.Career, years: float) -> Record:
    person = career.person
    return Record(
        pension_base=float(career.pension_base),
        index=float(person.index),
        years=years,
        account_balance=float(person.account_balance),
        transition_years=float(person.deemed_years),
        children=round(12 * (person.years - years)) / float(terms.care_credit_months or 1),
        old_formula=None if career.old_formula == law.UNKNOWN else float(career.old_formula),
        annuity=float(career.annuity),
        wage=float(person.wage),
    )


def _working(terms: Terms, career: law.Career, own_years: float) -> list[dict[str, Any]]:
    person, scale, base = career.person, terms.award_scale, f"{career.pension_base:,.2f}"
    parts = law.common_formula(terms, career, 1.0)
    years = f"{person.years:.3f} years" + " (with care credits)" * bool(person.years > own_years)
    indices = f"{base_share(person.index, terms.full_base_index):.4g} + {person.index:.4f}"
    basic = {
        f"{base} x {terms.basic_flat_rate:g}": terms.basic_flat_rate,
        f"{base} x ({indices}) / 2 x {years} x {terms.accrual_rate:g}": terms.accrual_rate,
        "the uniform award": terms.uniform_award,
    }
    deemed = f"{person.deemed_years:.3f} years x {career.transition_rate:g}"
    rows = [
        ("Basic", " + ".join(text for text, applies in basic.items() if applies), parts.basic),
        ("Account", f"{person.account_balance:,.2f} / {career.divisor:g}", parts.account),
        ("Transitional", f"{base} x {career.transition_index:.4f} x {deemed}", parts.transitional),
    ]
    earlier_rules = "a local top-up" if career.old_formula == law.UNKNOWN else "the public sector's old formula"
    steps = {
        "automatic balancing": law.common_formula,
        earlier_rules: law.earned_award,
        "your own rule, or the lowest or highest pension": law.award,
    }
    so_far = law.total(parts)
    for cause, step in steps.items():
        if abs((after := law.total(step(terms, career, scale))) - so_far) >= _LEAST_SHOWN_YUAN:
            rows.append(("Adjustment", cause, after - so_far))
        so_far = after
    rows.append(("Total", "yuan a month", so_far))
    return [{"part": part, "arithmetic": arithmetic, "yuan": float(yuan)} for part, arithmetic, yuan in rows]
