"""`microsim run` and `microsim scenarios`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, show_table

if TYPE_CHECKING:
    from microsim.experiments.results import Results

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
) -> None:
    """Simulate a scenario: when the fund first runs a deficit, when it runs out, and its actuarial balance."""
    from microsim.distribution.export_request import ExportRequest
    from microsim.experiments.provenance import check_same_inputs
    from microsim.experiments.results import RESULT_FILES
    from microsim.outputs.folder import check_writable

    request = ExportRequest.checked(export or (), export_format, export_year)
    chosen = options.chosen_scenario(scenario, settings, members, agents, seed, until)
    check_same_inputs(scenario, chosen)
    folder = options.output_folder(out, members.stem if members else chosen.name)
    check_writable(folder, (*(name for name in RESULT_FILES if report or name != "report.html"), *request.file_names))
    with progress_bar("Simulating") as progress:
        from microsim.experiments import single_run

        results = single_run.run(
            chosen,
            threads=threads,
            progress=progress,
            export=request.names,
            export_format=export_format,
            export_year=export_year,
            shards=shards,
            scheduler=scheduler,
            workers=workers,
        )
        results.save(folder, lang, report)
    show_summary(results)
    say(f"Results are in {folder}" + ("; start with report.html" if report else ""))


def scenarios() -> None:
    """List the shipped scenarios."""
    from microsim.scenario.loading import load_scenario, shipped_scenarios

    width = max(map(len, shipped_scenarios()))
    for name in shipped_scenarios():
        say(f"{name:{width}}  {load_scenario(name).description}")


def show_summary(results: "Results") -> None:
    from microsim.report.units import money_unit, persons_unit

    summary, fund = results.summary, results.fund.set_index("year")
    base_year, until = summary["base_year"], summary["until"]
    description = f": {results.scenario.description}" if results.scenario.description else ""
    say(f"{summary['scenario']}{description}")
    say(f"{fund.index[0]}-{until}, {results.run_info['lives']:,} simulated lives, seed {results.scenario.run.seed}")
    for note in summary["notes"]:
        say(f"Note: {note}")
    say()
    if until > base_year:
        cases = (summary, summary["without_subsidy"])
        years = summary["valuation_years"]
        show_table(
            "",
            ("", "With subsidy", "Without subsidy"),
            [
                (
                    f"First deficit year after {base_year}",
                    *(year_text(case["first_deficit_year"], until) for case in cases),
                ),
                ("Depletion year", *(year_text(case["depletion_year"], until) for case in cases)),
                (f"Actuarial balance, {years} years, % of payroll", *(balance_text(case) for case in cases)),
            ],
        )
    shown = fund.loc[
        sorted({year for year in (max(base_year, fund.index[0]), 2035, 2050, until) if year in fund.index})
    ]
    persons, heads = persons_unit(fund["workers"].max())
    money = ("contributions", "subsidy", "expenditure", "reserve")
    yuan, unit = money_unit(fund[["contributions", "expenditure"]].to_numpy().max())
    show_table(
        f"Members in {heads.removesuffix(' persons')}; money in {unit}, nominal",
        ("Year", "Workers", "Retirees", *(name.capitalize() for name in money)),
        [
            (
                str(year),
                *(f"{row[name] / persons:,.0f}" for name in ("workers", "retirees")),
                *(f"{row[name] / yuan:,.{int(yuan > 1)}f}" for name in money),
            )
            for year, row in shown.iterrows()
        ],
    )


def year_text(year: int | None, until: int) -> str:
    return f"none by {until}" if year is None else str(year)


def balance_text(case: dict[str, Any]) -> str:
    return "no payroll" if case["actuarial_balance"] is None else f"{100 * case['actuarial_balance']:+.2f}"
