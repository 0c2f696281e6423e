"""Find the value of one lever that brings the actuarial balance to zero. Every trial simulates the same lives."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import pandas as pd
from scipy.optimize import brentq

from microsim.analysis.reforms.levers import Lever, lever_named, start_year
from microsim.model.pension_model import PensionModel
from microsim.runs.headlines import WITHOUT_SUBSIDY, headline_row, headline_table
from microsim.runs.kept_past import KeptPast
from microsim.runs.same_lives import check_projects
from microsim.runs.stepping import Progress, finished_fund
from microsim.scenario.loading import ScenarioSource, load_scenario
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError

_USUAL_TRIALS = 10  # for the progress bar
_SHARES_OF_RANGE = (0, 1, 0.5, 0.25, 0.75)  # tried in turn until two balances differ in sign


@dataclass(frozen=True, eq=False)
class Solution:
    """If `found`, `value` is the last step of the lever at which the balance is not negative.

    Otherwise it is the value tried whose balance is nearest to zero. `scenario` has the lever at `value`.
    """

    lever: Lever
    found: bool
    value: float
    balance: float
    start: int
    low: float
    high: float
    subsidy: bool
    scenario: Scenario
    trials: pd.DataFrame

    def record(self) -> dict[str, Any]:
        """Return what `solution.json` holds."""
        names = ("found", "value", "balance", "start", "low", "high", "subsidy")
        return {"lever": self.lever.name, "key": self.lever.key, **{name: getattr(self, name) for name in names}}


def solve(
    lever: str,
    scenario: ScenarioSource = "baseline",
    *,
    subsidy: bool = True,
    start: int | None = None,
    between: tuple[float, float] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Search for the value. `lever` is a named lever or a numeric scenario key, and `between` is the range to try."""
    turned, loaded = lever_named(lever), load_scenario(scenario)
    check_projects(loaded)
    first_year = start_year(loaded, start, turned)
    step, first, last = _steps(turned, between, loaded, first_year)
    past = KeptPast(loaded, first_year - 1, threads)
    measure, trials = "actuarial_balance" + ("" if subsidy else WITHOUT_SUBSIDY), {}

    def value_at(place: int) -> float:
        return float(f"{float(place * step):.8g}")

    def balance_at(near: float) -> float:
        place = round(near)
        if place not in trials:
            trials[place] = finished_headline(past.model_for(turned.set_in(loaded, value_at(place), first_year)))
            if progress:
                progress(len(trials), max(_USUAL_TRIALS, len(trials) + 1))
        if trials[place][measure] is None:
            raise InputError(f"{loaded.name}: nobody contributes after the base year, so there is no balance.")
        return trials[place][measure]

    def crossing() -> tuple[int, int] | None:
        """Return the first two neighbouring trials whose balances lie on either side of zero."""
        pairs = pairwise(sorted(trials))
        return next(((low, high) for low, high in pairs if (balance_at(low) < 0) != (balance_at(high) < 0)), None)

    for share in _SHARES_OF_RANGE:
        if not crossing():
            balance_at(first + share * (last - first))
    if ends := crossing():
        brentq(balance_at, *ends, xtol=1)
    while (ends := crossing()) and ends[1] - ends[0] > 1:
        balance_at(sum(ends) // 2)
    answer = max(ends, key=balance_at) if ends else min(sorted(trials), key=lambda place: abs(balance_at(place)))
    return Solution(
        lever=turned,
        found=ends is not None,
        value=value_at(answer),
        balance=balance_at(answer),
        start=first_year,
        low=value_at(first),
        high=value_at(last),
        subsidy=subsidy,
        scenario=turned.set_in(loaded, value_at(answer), first_year),
        trials=headline_table({"value": value_at(place), **trials[place]} for place in sorted(trials)),
    )


def finished_headline(model: PensionModel) -> dict[str, Any]:
    return headline_row(finished_fund(model)[1])


def _steps(
    lever: Lever, between: tuple[float, float] | None, scenario: Scenario, start: int
) -> tuple[Fraction, int, int]:
    """Return the size of the lever's step, and the numbers of the first and last step within the range."""
    ends = between or lever.usual_range
    if ends is None:
        raise InputError(f"--range: {lever.key} has no usual range. Give one as LOW:HIGH.")
    for end in ends:
        lever.set_in(scenario, end, start)  # refuses what the key cannot take
    low, high = (Fraction(str(end)) for end in ends)
    if low >= high:
        raise InputError(f"--range: {ends[0]:g} is not below {ends[1]:g}.")
    step = Fraction(10) ** (math.floor(math.log10(high - low)) - 3)
    if lever.steps_per_unit:
        step = Fraction(1, lever.steps_per_unit)
    first, last = math.ceil(low / step), math.floor(high / step)
    if first >= last:
        raise InputError(f"--range: {lever.name} moves in steps of {float(step):.3g}. Give a range that spans one.")
    return step, first, last
