"""Declare the keys of a scenario: their types, ranges and traits."""

from dataclasses import dataclass
from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from microsim.scenario.dated import Range
from microsim.support.timeline import format_month, parse_month


@dataclass(frozen=True)
class Traits:
    """What other code needs to know about a key. A trait given to a table holds for every key in it.

    label: The key describes the scenario or its file, and changes no result.
    not_an_assumption: Reports do not list the key, which only says how or where a scenario is read, run or drawn.
    not_a_lever: `solve`, `sweep` and `calibrate` may not vary the key.
    future_only: The key acts only after the base year, even if it is given an earlier date.
    valuation_only: The key acts only on the reserve or on present values, and changes nobody's pay or pension.
    sets_averages: The key directly sets the yearly pension rises or the level of pay, which all members share.
    decides_lives: Scenarios that differ in the key simulate different people. The text tells the user what to do.
    must_match: Compared scenarios must agree on the key for another reason. The text gives the reason and the advice.
    sensitivity_step: `sensitivity` moves the key down and up by this much. A dated key moves only after the base year.
    sensitivity_years: `sensitivity` also moves the key's past dates earlier and later by this many years.
    added_in, off: The release that added the key's mechanism, and the value that switches it off in every year.
        A file that an earlier release wrote gets that value.
    """

    label: bool = False
    not_an_assumption: bool = False
    not_a_lever: bool = False
    future_only: bool = False
    valuation_only: bool = False
    sets_averages: bool = False
    decides_lives: str = ""
    must_match: str = ""
    sensitivity_step: float = 0
    sensitivity_years: int = 0
    added_in: str = ""
    off: Any = None


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def _refuse(self: Any, *arguments: Any, **named: Any) -> NoReturn:
    raise TypeError("A scenario is read-only. Make a changed one with microsim.load_scenario(scenario, changes).")


class _FrozenDict(dict):
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple:
        return type(self), (dict(self),)


class _FrozenList(list):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple:
        return type(self), (list(self),)


def freeze(table: BaseModel) -> None:
    """Make a table's dicts and lists read-only. Scenarios share the baseline's, so an edit would reach them all."""
    for name, value in table:
        if isinstance(value, BaseModel):
            freeze(value)
        elif isinstance(value, dict | list):
            vars(table)[name] = _FrozenDict(value) if isinstance(value, dict) else _FrozenList(value)


class FileName:
    """This marks a key that names a file, relative to the scenario file that gives it."""


Month = Annotated[str, AfterValidator(lambda text: format_month(parse_month(text)))]
File = Annotated[str, FileName]
Files = Annotated[str | list[str], FileName]


def described(description: str, *, default: Any = ..., **traits: Any) -> Any:
    """Declare a key. `traits` are those of `Traits`."""
    field = Field(default, description=description)
    field.metadata.append(Traits(**traits))
    return field


def within(low: float, high: float, description: str, *, rule: bool = False, **options: Any) -> Any:
    """Declare a key whose numbers must lie in a range. `options` are those of `described`."""
    field = described(description, **options)
    field.metadata.append(Range(low, high, rule))
    return field
