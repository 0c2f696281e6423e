"""Run one scenario from its opening year to its last."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from microsim.measures.distribution.table import distribution_table
from microsim.measures.fund.ledgers import fund_and_summary, with_debts
from microsim.measures.microdata.exporter import Exporter
from microsim.measures.microdata.request import ExportRequest
from microsim.model.membership.sources import resolve_with_members
from microsim.model.memory import check_memory
from microsim.model.pension_model import PensionModel
from microsim.model.plausibility import money_notes
from microsim.model.worker import Worker
from microsim.runs.parallel.shards import check_shards, run_shards
from microsim.runs.provenance import provenance, rerun_notes
from microsim.runs.results import Results
from microsim.runs.stepping import Progress, RunSums, run_to_end
from microsim.runs.warm_up import compile_kernels
from microsim.scenario.loading import ScenarioSource, in_province, load_scenario, with_run_options
from microsim.scenario.schema import Scenario


def run(
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    *,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    behaviour: type[Worker] | None = None,
    progress: Progress | None = None,
    distribution: bool = True,
    export: Iterable[str] = (),
    export_format: str = "parquet",
    export_year: int | None = None,
    shards: int | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    province: str | None = None,
    notes: Iterable[str] = (),
) -> Results:
    """Simulate a shipped scenario, a TOML file or a loaded scenario, with `changes` to its dotted keys.

    `export` may name "persons", "histories" and "members"; the last are those alive at the end of `export_year`, by
    default the base year. `distribution=False` saves the time that the distribution table takes.

    `shards` splits the agents into independent parts, which run in up to `workers` local processes or on the Dask
    cluster at `scheduler`. `notes` are added to the result's own notes, and so appear in its summary and report.
    """
    request = ExportRequest.checked(export, export_format, export_year)
    loaded = with_run_options(
        in_province(load_scenario(scenario, changes), province), agents=agents, seed=seed, until=until, shards=shards
    )
    return run_loaded(
        loaded,
        request,
        threads=threads,
        behaviour=behaviour,
        progress=progress,
        distribution=distribution,
        scheduler=scheduler,
        workers=workers,
        notes=[*rerun_notes(scenario), *([notes] if isinstance(notes, str) else notes)],
    )


def run_loaded(
    loaded: Scenario,
    request: ExportRequest,
    *,
    threads: int | None = None,
    behaviour: type[Worker] | None = None,
    progress: Progress | None = None,
    distribution: bool = True,
    scheduler: str | None = None,
    workers: int | None = None,
    notes: Sequence[str] = (),
    at_opening: Callable[[PensionModel], None] = lambda model: None,
) -> Results:
    """Run a loaded scenario. Unless it is split into shards, `at_opening` gets the model before its first step."""
    check_shards(loaded, scheduler, workers, bool(request.names), behaviour is not None)
    if loaded.run.shards == 1:
        check_memory(loaded)  # The model checks this too, but only after the wait for compiling.
    if scheduler is None:
        compile_kernels(distribution)
    started = time.perf_counter()
    exports: dict[str, pd.DataFrame] = {}
    if loaded.run.shards > 1:
        membership, resolved = resolve_with_members(loaded)
        sums = run_shards(loaded, distribution, threads, scheduler, workers, progress)
    else:
        model = PensionModel(
            loaded, behaviour=behaviour, threads=threads, lifetimes=distribution or bool(request.names)
        )
        try:
            membership, resolved = model.membership, model.resolved
            at_opening(model)
            sums, exports = _run_whole(model, request, distribution, progress)
        finally:
            model.release()
    fund, summary = fund_and_summary(sums.totals, sums.reference_totals, resolved)
    table = distribution_table(sums.distribution) if sums.distribution else None
    summary = {
        "scenario": loaded.name,
        **({"province": loaded.province.name} if loaded.province.name else {}),
        "base_year": loaded.run.base_year,
        "until": loaded.run.until,
        **with_debts(summary, sums.debts),
        "notes": [*notes, *membership.notes, *resolved.notes, *money_notes(loaded, fund)],
    }
    run_info = provenance(loaded) | {
        "behaviour": behaviour and behaviour.__qualname__,
        "threads": sums.threads,
        "lives": sums.lives,
        "person_years": int(sums.totals["person_years"].sum()),
        "simulate_seconds": time.perf_counter() - started,
    }
    return Results(loaded, fund, summary, run_info, table, exports, request.file_format)


def _run_whole(
    model: PensionModel, request: ExportRequest, distribution: bool, progress: Progress | None
) -> tuple[RunSums, dict[str, pd.DataFrame]]:
    exporter, opening_year, until = Exporter(model, request), model.year, model.resolved.scenario.run.until

    def observe() -> None:
        exporter.observe()
        if progress and model.year > opening_year:
            progress(model.year - opening_year, until - opening_year)

    return run_to_end(model, distribution, observe), exporter.finish()
