"""`microsim run`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say_folder
from microsim.cli.run_summary import show_summary
from microsim.report.run import prepare_to_write, write_report
from microsim.support.runtime.helper import Job, helper
from microsim.support.runtime.startup import import_mesa, owns_process

if TYPE_CHECKING:
    from microsim.runs import results as single

Exports = Annotated[
    list[str] | None,
    typer.Option("--export", metavar="NAME", help="Also write persons, histories or members; may be repeated."),
]
ExportFormat = Annotated[str, typer.Option(metavar="FORMAT", help="parquet or csv.")]
ExportYear = Annotated[int | None, typer.Option(metavar="YEAR", help="Export the members at its end [the base year].")]


def run(
    scenario: options.ScenarioName = "baseline",
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    members: options.Members = None,
    out: options.Out = None,
    export: Exports = None,
    export_format: ExportFormat = "parquet",
    export_year: ExportYear = None,
    shards: Annotated[int | None, typer.Option(metavar="K", help="Split the agents into independent parts.")] = None,
    scheduler: pool_options.Scheduler = None,
    workers: pool_options.Workers = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    rules: options.Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Simulate a scenario: when the fund first runs a deficit, when it runs out, and its actuarial balance."""
    with helper(prepare_to_write, wanted=report and owns_process()) as hand_over:
        import_mesa()
        from microsim.files.writing.folder import check_writable
        from microsim.measures.microdata.request import ExportRequest
        from microsim.runs.provenance import check_same_inputs, rerun_notes
        from microsim.runs.results import RESULT_FILES
        from microsim.runs.single_run import run_loaded
        from microsim.scenario.loading import with_run_options

        request = ExportRequest.checked(export or (), export_format, export_year)
        chosen = options.chosen_scenario(
            scenario, settings, members, agents, seed, until, rules=rules, province=province, tell_of_changes=False
        )
        chosen = with_run_options(chosen, shards=shards)
        check_same_inputs(scenario, chosen)
        folder = options.output_folder(out, members.stem if members else chosen.name, chosen.province.name)
        check_writable(
            folder, (*(name for name in RESULT_FILES if report or name != "report.html"), *request.file_names)
        )
        with progress_bar("simulating") as progress:
            results = run_loaded(
                chosen,
                request,
                threads=threads,
                progress=progress,
                scheduler=scheduler,
                workers=workers,
                notes=rerun_notes(scenario),
            )
            _save(results, folder, hand_over if report else None, lang, chart_formats or ())
    show_summary(results, lang)
    say_folder(folder, report)


def _save(
    results: "single.Results", folder: Path, hand_over: Callable[..., Job] | None, lang: str, formats: Sequence[str]
) -> None:
    """As `Results.save` does, but the report is drawn while the tables are written."""
    from microsim.files.writing.folder import result_folder
    from microsim.report.kit.chart_formats import checked_formats

    with result_folder(folder) as draft:
        reported = hand_over and hand_over(
            write_report, replace(results, exports={}), draft, lang, checked_formats(formats)
        )
        try:
            results._write(draft)
        finally:
            if reported:
                reported()
