"""The levers that `solve` and `sweep` can vary: five named ones, and any numeric scenario key."""

from dataclasses import dataclass
from typing import Any

from microsim.scenario.loading import changed
from microsim.scenario.numeric_keys import numeric_keys
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError, suggestion

_FURTHER_RISE = "law.retirement.further"


@dataclass(frozen=True)
class Lever:
    name: str
    key: str
    usual_range: tuple[float, float] | None = None
    steps_per_unit: int | None = None  # The precision of an answer: 12 gives an age to the month.
    dated: bool = True

    @property
    def takes_start(self) -> bool:
        return self.dated or self is RETIREMENT_AGE

    def changes(self, value: float, start: int) -> dict[str, Any]:
        """Return the scenario changes that set the lever to `value` from January of `start`."""
        if self is RETIREMENT_AGE:
            return {f"{_FURTHER_RISE}.enabled": True, f"{_FURTHER_RISE}.starts": f"{start}-01", self.key: value}
        return {self.key: {str(start): value} if self.dated else value}

    def set_in(self, scenario: Scenario, value: float, start: int) -> Scenario:
        return changed(scenario, self.changes(value, start), self.name)


RETIREMENT_AGE = Lever("retirement-age", f"{_FURTHER_RISE}.final_age", (55, 70), 12, dated=False)
NAMED_LEVERS = {
    lever.name: lever
    for lever in (
        Lever("contribution-rate", "law.employer_rate", (0, 0.8), 10_000),
        RETIREMENT_AGE,
        Lever("accrual-rate", "law.accrual_rate", (0, 0.02), 1_000_000),
        Lever("indexation", "law.indexation", (0, 0.08), 100_000),
        Lever("fund-return", "economy.fund_return", (0.01, 0.08), 100_000),
    )
}


def lever_named(name: str) -> Lever:
    keys = _key_levers()
    if lever := NAMED_LEVERS.get(name.strip().lower().replace("_", "-").replace(" ", "-")) or keys.get(name.strip()):
        return lever
    raise InputError(
        f"{name}: this is neither a lever nor a numeric scenario key outside [run]. "
        + suggestion(name, keys if "." in name else NAMED_LEVERS)
    )


def start_year(scenario: Scenario, start: int | None, *levers: Lever) -> int:
    """Return the checked first year of the change, by default the year after the base year."""
    first, last = scenario.run.base_year + 1, scenario.run.until
    if start is None:
        return first
    if not any(lever.takes_start for lever in levers):
        raise InputError(f"--start: {levers[0].key} has one value for all years. Leave --start out.")
    if not first <= start <= last:
        raise InputError(f"--start: {start} is not one of the projected years, {first} to {last}.")
    return start


def _key_levers() -> dict[str, Lever]:
    return {
        key: Lever(key, key, steps_per_unit=1 if kind.whole else None, dated=kind.dated)
        for key, kind in numeric_keys().items()
    }
