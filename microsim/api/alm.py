"""Value the liabilities of the individual accounts, and find efficient portfolios against them."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import tomli_w

from microsim.analysis.alm.average_members import Valuation, funding_ratio, liability_table
from microsim.analysis.alm.checks import read_settings
from microsim.analysis.alm.moments import Moments
from microsim.analysis.papers import zhao2021_model
from microsim.api import markets
from microsim.api.answer import Answer, Charts, PagelessAnswer
from microsim.report.terminal.alm import show_average_members, show_runs
from microsim.runs.presentable import Files
from microsim.runs.provenance import rerun_notes
from microsim.scenario.loading import ScenarioSource, load_scenario, read_options, with_run_options
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.i18n import note

if TYPE_CHECKING:
    from microsim.runs.stepping import Progress

File = str | os.PathLike[str]
LIABILITY_MEASURES = ("liability", "as_published")
_IN_A_RUN = {
    "assets": "economy.opening_reserve",
    "discount_rate": "economy.fund_return",
    "inflation": "economy.inflation",
    "notional_rate": "law.notional_rate",
    "retire_at_65": "law.retirement.further.final_age",
}
_FRONTIER_POINTS = 12


def alm(
    *scenarios: ScenarioSource,
    changes: Mapping[str, Any] | None = None,
    years: Sequence[int] = (),
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    progress: "Progress | None" = None,
    groups: File | None = None,
    assets: float | None = None,
    discount_rate: float | None = None,
    inflation: float | None = None,
    notional_rate: float | None = None,
    retire_at_65: bool = False,
    frontiers: bool = True,
    limits: File | Sequence[File] = (),
    at_least: Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    returns: File | None = None,
    periods_per_year: int | None = None,
    moments: File | None = None,
    liabilities: Mapping[str, float] | None = None,
    asset_classes: Mapping[str, str] | None = None,
    points: int = _FRONTIER_POINTS,
) -> Answer:
    """Value the individual accounts' liabilities, and find efficient portfolios.

    Given scenarios or any other run option, value a run's members one by one in `years`. Frontiers are then found only
    if one of their options is given, against the liabilities in the first of those years. Without a run, value each
    group's average member, as in Zhao and Sutcliffe (2021).
    """
    basis: dict[str, Any] = {"discount_rate": discount_rate, "inflation": inflation, "notional_rate": notional_rate}
    in_a_run = scenarios or len(years) or any(option is not None for option in (agents, seed, until, threads))
    loaded = [load_scenario(each, changes) for each in scenarios or ["baseline"]] if in_a_run else []
    reading = loaded[0].read if loaded else read_options(changes)
    own, notes = markets.own_market(returns, moments, liabilities, periods_per_year, reading)
    names = [limits] if isinstance(limits, str | os.PathLike) else limits or ["none" if own else "post-2015"]
    limit_sets = markets.limit_sets([str(name) for name in names], at_least or {}, at_most or {})

    def frontiers_in(market: Moments) -> pd.DataFrame:
        classed = replace(market, classes={**market.classes, **(asset_classes or {})})
        return markets.frontiers(classed, limit_sets, points, with_actual=own is None)

    if in_a_run:
        _refuse_in_a_run(basis | {"assets": assets, "groups": groups, "retire_at_65": retire_at_65 or None})
        loaded = [with_run_options(each, agents=agents, seed=seed, until=until) for each in loaded]
        tables, run_notes = _runs_valued(loaded, years, threads, progress)
        notes = [*rerun_notes(*scenarios), *notes, *run_notes]
        if frontiers and (limits or at_least or at_most or own or asset_classes or points != _FRONTIER_POINTS):
            tables["frontiers"] = _frontiers_of_runs(tables, own, frontiers_in)
            notes.append(note("whose_risks", source=returns or moments or "Zhao & Sutcliffe (2021), 2001-2016"))
        show, draw = partial(show_runs, tables, limit_sets, notes), partial(_run_charts, tables, notes)
        files: Files = {f"scenario_{number}.toml": each for number, each in enumerate(loaded, start=1)}
        return PagelessAnswer(
            tables, {}, loaded[0], notes, _print=show, _draw=draw, _chart_folder="", _other_files=files
        )

    valuation = read_settings(Path(groups), Valuation) if groups else zhao2021_model.valuation()
    basis["assets_yuan"] = assets
    valuation = replace(valuation, **{key: value for key, value in basis.items() if value is not None})
    if retire_at_65:
        valuation = valuation.retiring_at(zhao2021_model.LATER_RETIREMENT_AGE)
    owed = liability_table(valuation) if groups else zhao2021_model.published_liabilities(valuation)
    tables = {"funding": _funding(valuation, owed), "liabilities": owed}
    if frontiers:
        tables["frontiers"] = frontiers_in(own or zhao2021_model.moments(retire_at_65=retire_at_65))
    sources: dict[str, Any] = {"groups_file": groups, "market_file": returns or moments, "retire_at_65": retire_at_65}
    show = partial(show_average_members, tables, valuation, limit_sets, notes, **sources)
    draw = partial(_frontier_charts, tables.get("frontiers"))
    files = {"groups.toml": tomli_w.dumps({key: each for key, each in asdict(valuation).items() if each is not None})}
    return PagelessAnswer(tables, notes=notes, _print=show, _draw=draw, _chart_folder="", _other_files=files)


def _run_charts(tables: Mapping[str, pd.DataFrame], notes: list[str]) -> Charts:
    from microsim.report.alm.funding_chart import funding_chart, liabilities_chart

    charts = [funding_chart(tables["funding"]), liabilities_chart(tables["liabilities"], tables["funding"])]
    if "frontiers" in tables:
        by_scenario = tables["frontiers"].groupby(["scenario", "year"], sort=False)
        for number, ((name, year), table) in enumerate(by_scenario, start=1):
            for chart in _frontier_charts(table):
                title = f"{chart.title}: {name}, {year}"
                charts.append(replace(chart, name=f"{chart.name}_{number}", title=title, note=notes[-1]))
    return charts


def _frontier_charts(table: pd.DataFrame | None) -> Charts:
    if table is None:
        return []
    from microsim.report.alm.frontier_chart import allocation_chart, frontier_chart

    return [frontier_chart(table), allocation_chart(table)]


def _refuse_in_a_run(options: Mapping[str, Any]) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        key, option = _IN_A_RUN.get(given[0]), given[0].replace("_", "-")
        advice = f"Use --set {key}=VALUE, or a second --scenario." if key else "Give them in separate commands."
        raise InputError(f"--{option} does not apply to a run, which the other options ask for. {advice}")


def _frontiers_of_runs(
    tables: Mapping[str, pd.DataFrame], own: Moments | None, frontiers_in: Callable[[Moments], pd.DataFrame]
) -> pd.DataFrame:
    """Find each scenario's frontiers in the first year that was valued."""
    parts = []
    for _, first in tables["funding"].drop_duplicates("scenario").iterrows():
        place = first[["scenario", "year"]].to_dict()
        market = markets.market_of_run(own, first, tables["liabilities"].merge(pd.DataFrame([place])))
        place["liability_over_assets"] = first["liability"] / first["reserve"]
        parts.append(pd.DataFrame(place | dict(frontiers_in(market))))
    return pd.concat(parts, ignore_index=True)


def _runs_valued(
    scenarios: list[Scenario], years: Sequence[int], threads: int | None, progress: Any
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    from microsim.analysis.alm.run_valuation import value_run  # This imports Mesa, which average members do without.
    from microsim.runs.same_lives import distinct_names

    valuations = [value_run(scenario, years, threads, progress) for scenario in scenarios]
    names, tables = distinct_names(scenarios), {}
    for table, part in (("funding", "funding"), ("liabilities", "groups")):
        stacked = pd.concat([getattr(each, part) for each in valuations], keys=names, names=["scenario"])
        tables[table] = stacked.reset_index("scenario").reset_index(drop=True)
    return tables, list(dict.fromkeys(note for each in valuations for note in each.notes))


def _funding(valuation: Valuation, liabilities: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (name, valuation.year, valuation.assets_yuan, owed.sum(), funding_ratio(valuation.assets_yuan, owed))
        for name, owed in liabilities.filter(LIABILITY_MEASURES).items()
    ]
    return pd.DataFrame(rows, columns=["measure", "year", "assets", "liabilities", "funding_ratio"])
