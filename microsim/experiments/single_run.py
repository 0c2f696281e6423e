"""One scenario, from its opening year to its last."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from microsim.distribution.export_request import ExportRequest
from microsim.distribution.exports import Exporter, model_class
from microsim.distribution.observer import Observer
from microsim.distribution.table import distribution_table
from microsim.experiments.provenance import provenance
from microsim.experiments.results import Results
from microsim.experiments.warm_up import compile_kernels
from microsim.fund.flows import yearly_flows
from microsim.fund.ledgers import fund_and_summary
from microsim.model.worker import Worker
from microsim.scenario.loading import ScenarioSource, load_scenario, with_run_options

Progress = Callable[[int, int], None]  # steps done, and steps in all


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
) -> Results:
    """Simulate a shipped scenario, a TOML file or a loaded scenario, with `changes` to its dotted keys.

    `export` may name "persons", "histories" and "members"; the last are those alive at the end of `export_year`, by
    default the base year. `distribution=False` saves the time that the distribution table takes.
    """
    request = ExportRequest.checked(export, export_format, export_year)
    loaded = with_run_options(load_scenario(scenario, changes), agents=agents, seed=seed, until=until)
    compile_kernels(distribution)
    started = time.perf_counter()
    model = model_class(request)(loaded, behaviour=behaviour, threads=threads)
    opening_year = model.year
    exporter, observer = Exporter(model, request), Observer(model) if distribution else None
    while True:
        exporter.observe()
        if observer:
            observer.observe()
        if not model.running:
            break
        model.step()
        if progress:
            progress(model.year - opening_year, loaded.run.until - opening_year)
    fund, summary = fund_and_summary(model.totals, model.reference_totals, model.setting, opening_year)
    table = distribution_table(observer.finish()) if observer else None
    exports = exporter.finish()
    notes = [*model.membership.notes, *model.setting.demography.notes, *model.setting.economy.notes]
    summary = {
        "scenario": loaded.name,
        "base_year": loaded.run.base_year,
        "until": model.year,
        **summary,
        "notes": notes,
    }
    run_info = provenance(loaded) | {
        "behaviour": behaviour and behaviour.__qualname__,
        "threads": model.roster.threads,
        "lives": int(model.roster.blocks.size.sum()),
        "person_years": int(yearly_flows(model.totals)["person_years"].sum()),
        "simulate_seconds": time.perf_counter() - started,
    }
    model.release()
    return Results(loaded, fund, summary, run_info, table, exports, request.file_format)
