"""The kinds of key that a scenario has."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from microsim.scenario.dated import Range
from microsim.timeline import format_month, parse_month


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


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
