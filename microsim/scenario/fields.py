"""The kinds of key that a scenario has."""

from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from microsim.scenario.dated import Range
from microsim.support.timeline import format_month, parse_month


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
    """Scenarios share the baseline's tables and lists, so a change to one would reach them all."""
    for name, value in table:
        if isinstance(value, BaseModel):
            freeze(value)
        elif isinstance(value, dict | list):
            vars(table)[name] = _FrozenDict(value) if isinstance(value, dict) else _FrozenList(value)


class FileName:
    """Marks a key that names a file, relative to the scenario file that gives it."""


Month = Annotated[str, AfterValidator(lambda text: format_month(parse_month(text)))]
File = Annotated[str, FileName]
Files = Annotated[str | list[str], FileName]


def within(low: float, high: float, description: str, *, rule: bool = False, **options: Any) -> Any:
    """A number, a dated number, or a table of numbers, within a range that loading checks."""
    field = Field(description=description, **options)
    field.metadata.append(Range(low, high, rule))
    return field


def described(description: str, **options: Any) -> Any:
    return Field(description=description, **options)
