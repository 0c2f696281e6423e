"""Compute the headline figures over a grid of two levers. Every cell simulates the same lives."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from microsim.analysis.reforms.levers import Lever, lever_named, start_year
from microsim.model.memory import bytes_needed
from microsim.model.pension_model import PensionModel
from microsim.runs.headlines import headline_row, headline_table
from microsim.runs.parallel.pool import finished_tasks
from microsim.runs.same_lives import check_projects
from microsim.runs.single_run import Progress
from microsim.runs.stepping import finished_fund
from microsim.scenario.layers import named_files
from microsim.scenario.loading import ScenarioSource, load_scenario
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError
from microsim.support.typed_numbers import typed_number

MOST_VALUES = 50  # of one lever
_USUAL_VALUES = 5
_SECONDS_PER_RUN, _SECONDS_PER_AGENT = 0.1, 2e-6  # rough: they only decide whether more processes would pay
_BY_YEAR = ["year", "reserve", "reserve_without_subsidy", "gdp", "price_level"]
_FORMS = "Write LEVER=0.16,0.2,0.24 or LEVER=START:STOP:COUNT."


@dataclass(frozen=True)
class Axis:
    lever: Lever
    values: Sequence[float]


@dataclass(frozen=True, eq=False)
class Sweep:
    """`table` is sweep.csv: a column for each lever, then the headline figures. `scenario` has neither lever set.

    `reserves` has a column for each lever too, and a row for each cell and each year from the base year.
    """

    across: Axis
    down: Axis
    start: int
    scenario: Scenario
    table: pd.DataFrame
    reserves: pd.DataFrame

    def grid(self, figure: str) -> pd.DataFrame:
        return self.table.pivot(index=self.down.lever.name, columns=self.across.lever.name, values=figure)


def parse_axis(text: str) -> Axis:
    """Parse LEVER=A,B,C or LEVER=START:STOP:COUNT. A lever without values spans its usual range."""
    name, equals, given = unicodedata.normalize("NFKC", text).partition("=")
    lever = lever_named(name)
    if not equals:
        if not lever.usual_range:
            raise InputError(f"{text}: this key has no usual range. {_FORMS}")
        return _spanned(lever, *lever.usual_range, _USUAL_VALUES)
    if ":" in given:
        numbers = [typed_number(part, text) for part in given.split(":")]
        if len(numbers) != 3 or not numbers[2].is_integer() or not 2 <= numbers[2] <= MOST_VALUES:
            raise InputError(f"{text}: write START:STOP:COUNT, with a count of values from 2 to {MOST_VALUES}.")
        return _spanned(lever, numbers[0], numbers[1], int(numbers[2]))
    return Axis(lever, sorted({typed_number(part, text) for part in given.strip(" ,[]").split(",")}))


def sweep(
    across: Axis | str,
    down: Axis | str,
    scenario: ScenarioSource = "baseline",
    *,
    start: int | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> Sweep:
    """Run the scenario for each pair of values. Each cell's run uses `threads` threads."""
    first, second = (parse_axis(axis) if isinstance(axis, str) else axis for axis in (across, down))
    _check_axes(first, second)
    loaded = load_scenario(scenario)
    check_projects(loaded)
    year = start_year(loaded, start, first.lever, second.lever)
    points = list(product(first.values, second.values))
    cells = [second.lever.set_in(first.lever.set_in(loaded, x, year), y, year) for x, y in points]
    agents, rows, paths = loaded.run.agents or DEFAULT_AGENTS, {}, {}
    with finished_tasks(
        partial(_run_cell, threads=threads),
        cells,
        scheduler=scheduler,
        workers=workers,
        task_seconds=_SECONDS_PER_RUN + agents * _SECONDS_PER_AGENT,
        task_bytes=bytes_needed(agents),
        files=named_files(loaded),
    ) as finished:
        for position, (path, row) in finished:
            levers = dict(zip((first.lever.name, second.lever.name), points[position], strict=True))
            rows[position], paths[position] = levers | row, pd.DataFrame(levers | dict(path))
            if progress:
                progress(len(rows), len(cells))
    reserves = pd.concat([paths[position] for position in sorted(paths)], ignore_index=True)
    return Sweep(first, second, year, loaded, headline_table(rows[position] for position in sorted(rows)), reserves)


def _run_cell(scenario: Scenario, threads: int) -> tuple[pd.DataFrame, dict[str, Any]]:
    fund, summary = finished_fund(PensionModel(scenario, threads=threads, lifetimes=False))
    return fund.loc[fund["year"] >= scenario.run.base_year, _BY_YEAR], headline_row(summary)


def _spanned(lever: Lever, first: float, last: float, count: int) -> Axis:
    """Return evenly spaced values, rounded so that the table shows 0.3 and not 0.30000000000000004."""
    return Axis(lever, sorted({float(f"{round(value, 12):z.8g}") for value in np.linspace(first, last, count)}))


def _check_axes(first: Axis, second: Axis) -> None:
    for axis in (first, second):
        if not 2 <= len(axis.values) <= MOST_VALUES:
            raise InputError(f"{axis.lever.name}: give from 2 to {MOST_VALUES} different values. {_FORMS}")
    shorter, longer = sorted((f"{first.lever.key}.", f"{second.lever.key}."), key=len)
    if longer.startswith(shorter):
        raise InputError(f"{first.lever.name} and {second.lever.name} both set {longer[:-1]}. Choose two levers.")
