"""Rules that a user writes: a function of one person that changes an award, a yearly increase or a contribution.

Each is compiled on its own, and the kernels call it by its address, so the model is not compiled again for it.
"""

import ast
import inspect
import math
import re
from collections import namedtuple
from collections.abc import Set
from functools import cache
from typing import Any, NamedTuple

import numba

from microsim.support.errors import InputError, suggestion
from microsim.support.groups import CADRE, FEMALE, FLEXIBLE, GROUP_OCCUPATION, GROUP_SEX, PUBLIC
from microsim.support.jit import scalar
from microsim.support.jit.callbacks import COMPILING_ERRORS, call_at, make_callback

# Besides the person, each rule is told two amounts. What it returns replaces the second.
AMOUNTS = {
    "award": ("account_pension", "pension"),
    "rise": ("pension", "rise"),
    "contribution": ("base", "contribution"),
}
_ATTRIBUTES = (
    *("year", "birth_year", "age", "female", "cadre", "public", "flexible", "years", "deemed_years", "index"),
    *("account_balance", "wage", "average_wage", "price_level", "parameter"),
)


class Person(NamedTuple):
    """What the law and a user's rule can see of one member."""

    year: float
    birth_year: float
    age: float
    group: float  # sex and occupation
    years: float  # paid, deemed and credited
    deemed_years: float
    index: float  # type: ignore[assignment]
    account_balance: float
    wage: float  # monthly


@scalar
def by_user_rule(address: int, law: Any, person: Person, other_amount: float, amount: float) -> float:
    """Return what the rule at this address makes of `amount`. An address of 0 means no rule, and NaN a failed one."""
    if address == 0:
        return amount
    year, birth_year, age, group, years, deemed_years, index, balance, wage = person
    # The first eight arguments are passed in registers, so the ones that rules read most come first.
    often_read = other_amount, amount, age, group, years, year, law.last_wage, law.rule_parameter
    return call_at(address, (*often_read, birth_year, index, deemed_years, wage, balance, law.price_level))


def addresses(file: str, source: str) -> dict[str, int]:
    """Return the address of each rule by its name, or 0 for none. This runs the user's code, once in each process."""
    compiled = _compiled(file, source) if source else {}
    return {name: compiled[name].address if name in compiled else 0 for name in AMOUNTS}


@cache
def _compiled(file: str, source: str) -> dict[str, Any]:
    space: dict[str, Any] = {"__name__": "microsim_rules"}
    try:
        exec(compile(source, file, "exec"), space)
    except SyntaxError as error:
        raise InputError(f"{file}: line {error.lineno}: {error.msg}.") from None
    except Exception as error:
        line = [frame.lineno for frame in inspect.trace() if frame.filename == file][-1]
        raise InputError(f"{file}: line {line}: {type(error).__name__}: {error}.") from None
    plain = {name: getattr(each, "py_func", each) for name, each in space.items()}  # without a user's own @njit
    functions = {name: each for name, each in plain.items() if inspect.isfunction(each) and each.__globals__ is space}
    _check_names(file, source, functions.keys(), space.keys())
    space.update({name: numba.njit(function) for name, function in functions.items()})  # helpers too
    return {name: _entry_point(file, name, space[name]) for name in AMOUNTS if name in functions}


def _check_names(file: str, source: str, functions: Set[str], names: Set[str]) -> None:
    """Refuse whatever looks like a rule and would not act."""
    if name := min((names & AMOUNTS.keys()) - functions, default=None):
        raise InputError(f"{file}: {name} must be a plain function written in this file, which the result records.")
    used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    if name := min(functions - used - AMOUNTS.keys(), default=None):
        raise InputError(f"{file}: nothing would call the function {name}. {suggestion(name.lower(), AMOUNTS)}")
    if not functions & AMOUNTS.keys():
        raise InputError(f"{file}: it has no function named {' or '.join(AMOUNTS)}.")


def _entry_point(file: str, name: str, function: Any) -> Any:
    attributes, is_rise = (*_ATTRIBUTES, *AMOUNTS[name]), name == "rise"
    Seen = namedtuple("Person", attributes)  # type: ignore[misc]

    def entry(other, amount, age, group, years, year, average, own, birth_year, index, deemed, wage, balance, prices):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        sex, occupation = GROUP_SEX[int(group)], GROUP_OCCUPATION[int(group)]
        person = Seen(
            int(year), int(birth_year), age, sex == FEMALE, occupation == CADRE, occupation == PUBLIC,
            occupation == FLEXIBLE, years, deemed, index, balance, wage, average, prices, own, other, amount,
        )  # fmt: skip
        try:
            result = float(function(person))
        except Exception:
            return math.nan
        payment = result + other if is_rise else result
        return result if math.isfinite(result) and payment >= 0 else math.nan

    try:
        return make_callback(entry)
    except COMPILING_ERRORS as error:
        raise _not_compiled(file, name, str(error), attributes) from None


def _not_compiled(file: str, name: str, message: str, attributes: tuple[str, ...]) -> InputError:
    line = re.search(rf'{re.escape(file)}", line (\d+)', message)
    place = f"{file}: " + (f"line {line[1]}: " if line else "")
    if unknown := re.search(r"Unknown attribute '(\w+)' of type Person", message):
        return InputError(f"{place}in {name}, a person has no '{unknown[1]}'. Known: {', '.join(attributes)}.")
    if re.search(r"float\((none|Optional)", message, re.IGNORECASE):
        return InputError(f"{file}: {name} cannot be compiled: it must return a number for everyone.")
    lines = re.sub(r"\x1b\[\d+m", "", message).splitlines()
    cause = next((text for text in lines if text.strip() and not text.startswith("Failed in")), "")
    return InputError(
        f"{place}{name} cannot be compiled: {cause.strip().rstrip('.:')}. A rule takes one person and returns a "
        "number; it may use arithmetic, if, min, max, math, numbers and functions of its own file."
    )
