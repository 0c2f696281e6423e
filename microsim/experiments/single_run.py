"""One scenario, from its opening year to its last."""

import time
from collections.abc import Callable, Mapping
from typing import Any

from microsim.experiments.provenance import provenance
from microsim.experiments.results import Results
from microsim.experiments.warm_up import compile_kernels
from microsim.fund.flows import yearly_flows
from microsim.fund.ledgers import fund_and_summary
from microsim.model.pension_model import PensionModel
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
) -> Results:
    """Simulate a shipped scenario, a TOML file or a loaded scenario, with `changes` to its dotted keys."""
    loaded = with_run_options(load_scenario(scenario, changes), agents=agents, seed=seed, until=until)
    compile_kernels()
    started = time.perf_counter()
    model = PensionModel(loaded, behaviour=behaviour, threads=threads)
    opening_year = model.year
    while model.running:
        model.step()
        if progress:
            progress(model.year - opening_year, loaded.run.until - opening_year)
    fund, summary = fund_and_summary(model.totals, model.reference_totals, model.setting, opening_year)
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
    return Results(loaded, fund, summary, run_info)
