"""`microsim run` and `microsim scenarios`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, show_table
from microsim.cli.process import import_mesa, owns_process
from microsim.helper import Job, helper
from microsim.report.run import prepare_to_write, write_report
from microsim.words import Words

if TYPE_CHECKING:
    from microsim.runs import results as single

Exports = Annotated[
    list[str] | None,
    typer.Option("--export", metavar="NAME", help="Also write persons, histories or members; may be repeated."),
]
ExportFormat = Annotated[str, typer.Option(metavar="FORMAT", help="parquet or csv.")]
ExportYear = Annotated[int | None, typer.Option(metavar="YEAR", help="Export the members at its end [the base year].")]
_FUNDS = {"enterprise": "Enterprise fund", "public": "Public-sector fund"}
_HEADS = ("workers", "retirees")
_MONEY = {
    **{"contributions": "Contributions", "subsidy": "Subsidy", "other_income": "Other income"},
    **{"interest": "Investment income", "expenditure": "Expenditure", "reserve": "Reserve"},
}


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
        from microsim.exports.request import ExportRequest
        from microsim.outputs.folder import check_writable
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
        with progress_bar("Simulating") as progress:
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
    show_summary(results)
    say(f"Results are in {folder}" + ("; start with report.html" if report else ""))


def _save(
    results: "single.Results", folder: Path, hand_over: Callable[..., Job] | None, lang: str, formats: Sequence[str]
) -> None:
    """As `Results.save` does, but the report is drawn while the tables are written."""
    from microsim.outputs.folder import result_folder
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


def scenarios() -> None:
    """List the shipped scenarios."""
    table = microsim.scenarios()
    for name, description in table.itertuples(index=False):
        say(f"{name:{table['name'].str.len().max()}}  {description}")


def show_summary(results: "single.Results") -> None:
    from microsim.report.kit.units import money_unit, persons_unit
    from microsim.runs.headlines import EVENT_YEARS, fund_cases

    summary, fund = results.summary, results.fund.set_index("year")
    base_year, until = summary["base_year"], summary["until"]
    description = f": {results.scenario.description}" if results.scenario.description else ""
    province = f" ({results.scenario.province.name})" * bool(results.scenario.province.name)
    say(f"{summary['scenario']}{province}{description}")
    say(f"{fund.index[0]}-{until}, {results.run_info['lives']:,} simulated lives, seed {results.scenario.run.seed}")
    for note in summary["notes"]:
        say(f"Note: {note}")
    say()
    if until > base_year:
        cases = dict(zip(("With subsidy", "Without subsidy"), fund_cases(summary), strict=True))
        for name, label in _FUNDS.items() if results.scenario.is_national else ():
            cases |= zip((f"{label}, with", f"{label}, without"), fund_cases(summary, name), strict=True)
        show_table(
            f"First deficit after {base_year}; actuarial balance over {summary['valuation_years']} years, % of payroll",
            ("", "First deficit", "Depletion year", "Actuarial balance"),
            [
                (label, *(year_text(case[name], until) for name in EVENT_YEARS), balance_text(case))
                for label, case in cases.items()
            ],
        )
        _show_debts(results)
        if province and results.scenario.is_national:
            say(Words("en", "provinces")("on_its_own", province=results.scenario.province.name, base_year=base_year))
        if results.scenario.is_national:
            say("This is one path among many. For intervals: microsim stochastic\n")
    shown = fund.loc[
        sorted({year for year in (max(base_year, fund.index[0]), 2035, 2050, until) if year in fund.index})
    ]
    persons, heads = persons_unit(fund["workers"].max())
    yuan, unit = money_unit(shown[["contributions", "expenditure"]].iloc[0].max())
    show_table(
        f"Members in {heads.removesuffix(' persons')}; money in {unit}, nominal",
        ("", *map(str, shown.index)),
        [
            *((name.capitalize(), *(f"{count / persons:,.0f}" for count in shown[name])) for name in _HEADS),
            *(
                (label, *(f"{each / yuan:,.{int(yuan > 1)}f}" for each in shown[name]))
                for name, label in _MONEY.items()
            ),
        ],
    )


def _show_debts(results: "single.Results") -> None:
    from microsim.report.run.debt_text import debt_table, discount_caveat

    words = Words("en", "run")
    table = debt_table(results, words)
    show_table(table.caption, table.headers, table.rows)
    say(discount_caveat(results, words))


def year_text(year: int | None, until: int) -> str:
    return f"none by {until}" if year is None else str(year)


def balance_text(case: Mapping[str, Any]) -> str:
    return "no payroll" if case["actuarial_balance"] is None else f"{100 * case['actuarial_balance']:+.2f}"
