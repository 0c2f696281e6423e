"""Define the page's levers and the scenario keys that they change. A browser cannot change any other key."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import Any, Literal

import microsim

Changes = dict[str, Any]
_AGES = "law.retirement.further"
POOLING = ("national", "central", "none")


class FieldError(microsim.InputError):
    """Bad input in one field of the page. The message is a key of `explorer.toml`, or else a whole sentence."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Lever:
    """Values are in the page's units, `scale` times the scenario key's: a rate of 0.16 is shown as 16."""

    name: str
    group: Literal["ages", "rates", "benefits", "budget", "assumptions"]
    key: str
    usual: float
    low: float
    high: float
    step: float
    scale: float = 100
    is_added: bool = False  # Whether the value is added to the baseline's path, instead of replacing it.

    def change(self, value: float, start: int) -> Changes:
        key_value = round(value / self.scale, 10)
        if self.group == "ages":
            return {f"{_AGES}.starts": f"{start}-01", self.key: key_value}
        if self.group != "assumptions":
            return {self.key: {str(start): key_value}}
        first = str(base_year() + 1)
        path = _baseline_value(self.key) if self.is_added else {first: 0}
        path = {first: _in_force(path, first)} | {date: each for date, each in path.items() if date > first}
        return {self.key: {date: round(each + key_value, 10) for date, each in path.items()}}


def _baseline_value(key: str) -> Any:
    return attrgetter(key)(microsim.load_scenario())


def _in_force(path: Mapping[str, float], date: str) -> float:
    return path[max(each for each in path if each <= date)]


@cache
def base_year() -> int:
    return microsim.load_scenario().run.base_year


@cache
def levers() -> dict[str, Lever]:
    def age(name: str, table: str) -> Lever:
        usual = _baseline_value(f"law.retirement.reform.final_age.{table}")
        return Lever(name, "ages", f"{_AGES}.final_age.{table}", usual, usual, 70, 0.25, scale=1)

    def dated(name: str, group: Any, key: str, *ends_and_step: Any, scale: float = 100) -> Lever:
        usual = _in_force(_baseline_value(key), str(base_year() + 1))
        return Lever(name, group, key, round(scale * usual, 6), *ends_and_step, scale=scale)  # type: ignore[misc]

    every = (
        age("men_age", "male"),
        age("women_cadre_age", "female_cadre"),
        age("women_worker_age", "female_worker"),
        dated("employer_rate", "rates", "law.employer_rate", 0, 50, 0.5),
        dated("employee_rate", "rates", "law.employee_rate", 0, 40, 0.5),
        dated("flexible_rate", "rates", "law.flexible_rate", 8, 50, 0.5),
        dated("accrual_rate", "benefits", "law.accrual_rate", 0, 1.5, 0.05),
        dated("indexation", "benefits", "law.indexation_wage_share", 0, 100, 5),
        dated("account_interest", "benefits", "law.notional_wage_share", 0, 100, 5),
        dated("subsidy", "budget", "economy.subsidy_scale", 0, 600, 10),
        Lever("wage_growth", "assumptions", "economy.wage_growth", 0, -2, 2, 0.1, is_added=True),
        Lever("fund_return", "assumptions", "economy.fund_return", 0, -2, 3, 0.1, is_added=True),
        dated("fertility", "assumptions", "demography.fertility_shift", -0.5, 1, 0.05, scale=1),
        dated("mortality", "assumptions", "demography.mortality_scale", 60, 140, 5),
        dated("coverage", "assumptions", "membership.coverage_shift", -20, 10, 1),
    )
    return {lever.name: lever for lever in every}


def start_years() -> range:
    """Return the years in which a reform may start, the default first.

    The year after the base year is left out, because it is mostly over when the base year's figures are published.
    """
    return range(base_year() + 2, base_year() + 26)


@dataclass(frozen=True)
class LeverValues:
    """The levers that the user has moved from their usual values, and the year in which the reform starts."""

    values: tuple[tuple[str, float], ...]
    start: int

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "LeverValues":
        start, values = given.get("start", start_years()[0]), []
        if type(start) is not int or start not in start_years():
            raise FieldError("start", "out_of_range")
        for name in sorted(given.keys() - {"start"}):
            if name not in levers():
                raise FieldError("", "unknown_field")
            lever, value = levers()[name], given[name]
            if type(value) not in (int, float) or not lever.low <= value <= lever.high:
                raise FieldError(name, "out_of_range")
            if value != lever.usual:
                values.append((name, value))
        return cls(tuple(values), start)

    def current_law(self) -> "LeverValues":
        """Return current law under the same assumptions."""
        assumptions = tuple((name, value) for name, value in self.values if levers()[name].group == "assumptions")
        return LeverValues(assumptions, start_years()[0])

    def without(self, name: str) -> "LeverValues":
        return LeverValues(tuple(each for each in self.values if each[0] != name), self.start)

    @property
    def is_reform(self) -> bool:
        return self.values != self.current_law().values

    def changes(self) -> Changes:
        return {
            key: new for name, value in self.values for key, new in levers()[name].change(value, self.start).items()
        }
