"""Running a population that is too large for memory as shards: independent samples, each weighted to the whole.

Each shard is aligned to the official counts, ranks its quintiles and applies automatic balancing on its own.
"""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from typing import Any

from microsim.measures.distribution.sums import merge_shards
from microsim.measures.fund.flows import YearlyTotals
from microsim.model.memory import bytes_needed, check_shard_memory
from microsim.model.pension_model import PensionModel
from microsim.runs import seeds
from microsim.runs.parallel.pool import check_pool_options, finished_tasks, process_count
from microsim.runs.stepping import Progress, RunSums, run_to_end
from microsim.scenario.layers import named_files
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError
from microsim.support.runtime.threads import thread_count

FEWEST_AGENTS_PER_SHARD = 1_000
_SECONDS_PER_SHARD, _SECONDS_PER_AGENT = 0.2, 1.2e-6  # rough figures, which only decide whether to start workers


def check_shards(
    scenario: Scenario, scheduler: str | None, workers: int | None, has_exports: bool, has_behaviour: bool
) -> None:
    check_pool_options(scheduler, workers)
    shards, agents = scenario.run.shards, scenario.run.agents or DEFAULT_AGENTS
    if shards == 1:
        if scheduler is not None or workers is not None:
            raise InputError("--scheduler and --workers share out the shards of a run. Give --shards too.")
        return
    obstacles = {
        "an export holds every person at once. Export from a smaller run": has_exports,
        "a behaviour acts on one whole model. Run it on fewer agents": has_behaviour,
        "every shard would hold all of a members file. Use fewer --agents": bool(scenario.membership.members_file),
        f"each needs at least {FEWEST_AGENTS_PER_SHARD:,} agents, and there are {agents:,} in all. Use fewer shards": (
            agents < shards * FEWEST_AGENTS_PER_SHARD
        ),
    }
    if cause := next((cause for cause, holds in obstacles.items() if holds), ""):
        raise InputError(f"--shards: this run cannot be split: {cause}.")
    if scheduler is None:
        check_shard_memory(scenario)


def shard_scenarios(scenario: Scenario) -> list[Scenario]:
    run = scenario.run
    each, left_over = divmod(run.agents or DEFAULT_AGENTS, run.shards)
    return [
        seeds.reseeded(
            scenario, seeds.derived_seed(run.seed, seeds.SHARD, at), agents=each + (at < left_over), shards=1
        )
        for at in range(run.shards)
    ]


def run_shards(
    scenario: Scenario,
    distribution: bool,
    threads: int | None,
    scheduler: str | None,
    workers: int | None,
    progress: Progress | None,
) -> RunSums:
    """On this machine `threads` is the limit for all shards together. On a cluster it is each shard's number."""
    shards = shard_scenarios(scenario)
    agents = shards[0].run.agents or 0
    shard_bytes, shard_threads = bytes_needed(agents, scenario.run.until), thread_count(threads, agents)
    if scheduler is None:
        seconds = _SECONDS_PER_SHARD + _SECONDS_PER_AGENT * agents
        workers = process_count(workers, min(len(shards), threads or len(shards)), seconds, shard_bytes)
        shard_threads = max(1, shard_threads // workers)
    elif threads is None:
        shard_threads = 1
    with finished_tasks(
        partial(_run_shard, distribution=distribution, threads=shard_threads),
        shards,
        scheduler=scheduler,
        workers=workers,
        task_bytes=shard_bytes,
        files=named_files(scenario),
    ) as finished:
        summed = reduce(_added, _in_order(finished, len(shards), progress))

    def mean_of(totals: YearlyTotals) -> YearlyTotals:
        return {name: total if name == "person_years" else total / len(shards) for name, total in totals.items()}

    return summed._replace(
        totals=mean_of(summed.totals),
        reference_totals=summed.reference_totals and mean_of(summed.reference_totals),
        debts=None if summed.debts is None else summed.debts / len(shards),
    )


def _run_shard(shard: Scenario, distribution: bool, threads: int) -> RunSums:
    model = PensionModel(shard, threads=threads, lifetimes=distribution)
    sums = run_to_end(model, distribution)
    model.release()
    return sums


def _in_order(finished: Iterable[tuple[int, RunSums]], count: int, progress: Progress | None) -> Iterator[RunSums]:
    """Yield the shards in their own order, since sums in any other would differ in their last digits."""
    early: dict[int, RunSums] = {}
    due = 0
    if progress:
        progress(0, count)
    for done, (position, sums) in enumerate(finished, start=1):
        early[position] = sums
        if progress:
            progress(done, count)
        while due in early:
            yield early.pop(due)
            due += 1


def _added(so_far: RunSums, shard: RunSums) -> RunSums:
    def sum_of(one: Any, other: Any) -> Any:
        return one and {name: total + other[name] for name, total in one.items()}

    return so_far._replace(
        totals=sum_of(so_far.totals, shard.totals),
        reference_totals=sum_of(so_far.reference_totals, shard.reference_totals),
        distribution=so_far.distribution
        and shard.distribution
        and merge_shards([so_far.distribution, shard.distribution]),
        debts=None if so_far.debts is None or shard.debts is None else so_far.debts + shard.debts,
        lives=so_far.lives + shard.lives,
    )
