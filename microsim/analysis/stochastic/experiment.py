"""Carry out a Monte Carlo experiment: find the futures that are not yet stored, simulate them, and tabulate all."""

import hashlib
import json
import os
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from operator import attrgetter
from pathlib import Path
from typing import Any

import pandas as pd

from microsim.analysis.stochastic import future, spread
from microsim.analysis.stochastic.design import Design, Draw
from microsim.analysis.stochastic.results import Futures
from microsim.analysis.stochastic.store import STORE_FILE, Key, Store, opened_store, other_inputs
from microsim.analysis.stochastic.variance import FEWEST_PAIRS, variance_table
from microsim.files.writing.manifest import read_manifest
from microsim.model.behaviour import Behaviours, behaviour_of_each
from microsim.model.membership.sources import resolve_with_members
from microsim.model.memory import bytes_needed, check_memory, check_unsharded
from microsim.runs.fingerprint import fingerprint
from microsim.runs.parallel.pool import check_pool_options, finished_tasks
from microsim.runs.provenance import provenance, rerun_notes
from microsim.runs.same_lives import check_projects, check_same_lives
from microsim.runs.stepping import Progress
from microsim.scenario.keys import keys_with
from microsim.scenario.layers import leaf_fields, named_files
from microsim.scenario.loading import ScenarioSource, scenario_to_run
from microsim.scenario.schema import DEFAULT_AGENTS, Scenario
from microsim.support.errors import InputError

MAX_RUNS = 100_000
_RUNS_PER_PAIR, _USUAL_FEWEST_PAIRS = 25, 10
_POPULATIONS_HELD = 2  # A worker holds the simulated past and the future that continues from it.
# These rough costs only decide whether worker processes are worth starting.
_SECONDS_PER_FUTURE, _SECONDS_PER_AGENT, _SECONDS_PER_AGENT_WITH_BEHAVIOUR = 0.05, 1e-6, 2e-4
_PREFIXES = ("", "against_")


def stochastic(
    scenario: ScenarioSource = "baseline",
    changes: Mapping[str, Any] | None = None,
    *,
    runs: int,
    against: ScenarioSource | None = None,
    behaviour: Behaviours = None,
    agents: int | None = None,
    seed: int | None = None,
    until: int | None = None,
    variance_pairs: int | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Futures:
    """Draw `runs` futures of a scenario, and run `against` on the same ones. `changes` apply to both.

    `behaviour` is one `Worker` subclass for both scenarios, or a list with a subclass or None for each.

    Finished futures are kept in the folder `checkpoint`, from which a later call resumes. The variance shares come from
    `variance_pairs` pairs of futures, each of which takes up to eight more runs.
    """
    sources = [scenario] if against is None else [scenario, against]
    loaded = [scenario_to_run(each, changes, agents=agents, seed=seed, until=until) for each in sources]
    behaviours = behaviour_of_each(behaviour, len(sources))
    if any(behaviours) and checkpoint is not None:
        raise InputError("checkpoint: futures with a behaviour cannot be resumed, since its code may have changed.")
    pairs = _checked_pairs(runs, variance_pairs)
    check_pool_options(scheduler, workers)
    notes = [*rerun_notes(*sources), *_checked_notes(loaded, is_local=scheduler is None)]
    started, design = time.perf_counter(), Design(loaded)
    files = [name for each in loaded for name in named_files(each)]
    inputs = _scenario_keys(design.scenarios) | fingerprint(files)
    digest = hashlib.sha256(json.dumps(inputs).encode()).hexdigest()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if checkpoint is None else checkpoint)
        _check_earlier_result(folder, digest)
        store = stack.enter_context(opened_store(folder, inputs))
        needed = dict.fromkeys(_needed_runs(design, runs, pairs))
        missing = sorted((key for key in needed if key not in store), key=lambda key: design.history_key(*key))
        agents = loaded[0].run.agents or DEFAULT_AGENTS
        seconds_per_agent = _SECONDS_PER_AGENT_WITH_BEHAVIOUR if any(behaviours) else _SECONDS_PER_AGENT
        stack.callback(future.history.forget)
        if missing:
            with finished_tasks(
                future.simulate,
                [design.task(*key, digest, behaviours[key[0]]) for key in missing],
                scheduler=scheduler,
                workers=workers,
                task_seconds=_SECONDS_PER_FUTURE + agents * seconds_per_agent,
                task_bytes=_POPULATIONS_HELD * bytes_needed(agents, loaded[0].run.until),
                files=files,
            ) as finished:
                for done, (position, outcome) in enumerate(finished, start=len(needed) - len(missing) + 1):
                    store.add(missing[position], outcome)
                    if progress:
                        progress(done, len(needed))
        tables = _tables(design, store, runs, pairs)
    run_info = provenance(loaded[0]) | {
        "inputs": {name: value for each in loaded for name, value in provenance(each)["inputs"].items()},
        "inputs_digest": digest,
        "behaviour": [each and each.__qualname__ for each in behaviours] if any(behaviours) else None,
        "runs": runs,
        "variance_pairs": pairs,
        "sources": list(design.sources),
        "notes": [*notes, *design.notes],
        "simulated": len(missing),
        "reused": len(needed) - len(missing),
        "simulate_seconds": time.perf_counter() - started,
    }
    compared = None if against is None else design.scenarios[1]
    return Futures(design.scenarios[0], run_info=run_info, against=compared, **tables)


def _checked_pairs(runs: int, pairs: int | None) -> int:
    if not 1 <= runs <= MAX_RUNS:
        raise InputError(f"--runs: {runs:,} is not between 1 and {MAX_RUNS:,}.")
    if pairs is None:
        pairs = min(runs // 2, max(_USUAL_FEWEST_PAIRS, runs // _RUNS_PER_PAIR))
        return pairs if pairs >= FEWEST_PAIRS else 0
    if pairs and not FEWEST_PAIRS <= pairs <= runs // 2:
        raise InputError(f"--variance-pairs: {pairs:,} is neither 0 nor between {FEWEST_PAIRS} and half of --runs.")
    return pairs


def _checked_notes(scenarios: Sequence[Scenario], is_local: bool) -> list[str]:
    """Refuse now what a worker process would refuse later, and return the notes from reading the user's files."""
    notes: list[str] = []
    for scenario in scenarios:
        check_projects(scenario)
        check_same_lives(scenarios[0], scenario)
        check_unsharded(scenario)
        if is_local:
            check_memory(scenario, _POPULATIONS_HELD)
        membership, resolved = resolve_with_members(scenario)
        notes += [*membership.notes, *resolved.notes]
    return list(dict.fromkeys(notes))


def _scenario_keys(scenarios: Sequence[Scenario]) -> dict[str, str]:
    keys = [key for key in leaf_fields() if key not in keys_with("label")]
    own, *others = ({key: repr(attrgetter(key)(scenario)) for key in keys} for scenario in scenarios)
    changes = [{key: value for key, value in other.items() if value != own[key]} for other in others]
    return own | {"--against": json.dumps(changes)}


def _check_earlier_result(folder: Path, digest: str) -> None:
    """Refuse a folder whose result came from other inputs. If it has a store of futures, the store checks this."""
    if not read_manifest(folder) or (folder / STORE_FILE).exists():
        return
    try:
        earlier = json.loads((folder / "run.json").read_bytes())["inputs_digest"]
    except (OSError, ValueError, KeyError, TypeError):
        raise other_inputs(folder, "the command") from None
    if earlier != digest:
        raise other_inputs(folder, "a scenario, a file or the installation")


def _needed_runs(design: Design, runs: int, pairs: int) -> Iterator[Key]:
    for case in range(len(design.scenarios)):
        yield from ((case, draw) for draw in (Draw(), *map(design.future, range(1, runs + 1))))
    yield from ((0, draw) for pair in range(1, pairs + 1) for draw in design.path(pair))


def _tables(design: Design, store: Store, runs: int, pairs: int) -> dict[str, pd.DataFrame]:
    def measures(case: int, chosen: Sequence[Draw]) -> pd.DataFrame:
        return pd.DataFrame([store.measures((case, draw)) for draw in chosen])

    run, numbers = design.scenarios[0].run, range(1, runs + 1)
    draws = [design.future(number) for number in numbers]
    with_central = [measures(case, [Draw(), *draws]) for case in range(len(design.scenarios))]
    cases = {prefix: frame.iloc[1:] for prefix, frame in zip(_PREFIXES, with_central, strict=False)}
    identifiers = {
        "run": numbers,
        "fit": [design.fit(draw) + 1 for draw in draws],
        "history_seed": [design.history_seed(draw) for draw in draws],
        "seed": [design.lives_seed(draw) for draw in draws],
    }
    shown = [spread.with_whole_years(frame).add_prefix(prefix) for prefix, frame in cases.items()]
    paths = [design.path(pair) for pair in range(1, pairs + 1)]
    steps = [measures(0, [path[step] for path in paths]) for step in range(len(design.sources) + 1)]
    tables = {
        "fan": spread.fan_table(store, draws),
        "runs": pd.concat([pd.DataFrame(identifiers, index=numbers), *shown], axis="columns").reset_index(drop=True),
        "intervals": spread.interval_table(cases[""], with_central[0].iloc[0]),
        "depletion": spread.depletion_table(cases, range(run.base_year + 1, run.until + 1)),
        "variance": variance_table([spread.within_horizon(step, run.until) for step in steps], design.sources),
    }
    if len(cases) > 1:
        tables["differences"] = spread.difference_table(with_central[0], with_central[1], run.until)
        tables["difference_fan"] = spread.fan_table(store, draws, difference=True)
    return tables
