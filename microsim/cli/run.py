"""`microsim run` and `microsim scenarios`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import microsim
from microsim.cli import options, pool_options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words
from microsim.helper import Job, helper
from microsim.process import import_mesa, owns_process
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
_HEADS = ("workers", "retirees")
_MONEY = ("contributions", "subsidy", "other_income", "interest", "expenditure", "reserve")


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


def scenarios(lang: options.Lang = "en") -> None:
    """List the shipped scenarios."""
    table = microsim.scenarios()
    for name, description in table.itertuples(index=False):
        say(f"{name:{table['name'].str.len().max()}}  {Words(lang).description(name, description)}")


def show_summary(results: "single.Results", lang: str) -> None:
    from microsim.inputs.provinces import province_label

    scenario, summary = results.scenario, results.summary
    province = scenario.province.name and province_label(scenario.province.name, lang)
    name, description = (
        scenario.name + f" ({province})" * bool(province),
        Words(lang).description(scenario.name, scenario.description),
    )
    say(words("described", name=name, description=description) if description else name)
    years = {"first": results.fund["year"].iloc[0], "last": summary["until"]}
    say(words("run_extent", **years, lives=f"{results.run_info['lives']:,}", seed=scenario.run.seed))
    say_notes(summary["notes"])
    say()
    if summary["until"] > summary["base_year"]:
        _show_indicators(results)
        _show_debts(results, lang)
        if province and scenario.is_national:
            say(Words(lang, "provinces")("on_its_own", province=province, base_year=summary["base_year"]))
        if scenario.is_national:
            say(words("one_path") + "\n")
    _show_levels(results, lang)


def _show_indicators(results: "single.Results") -> None:
    from microsim.people.totals import FUNDS
    from microsim.runs.headlines import EVENT_YEARS, fund_cases

    summary = results.summary
    cases = dict(zip(map(words, ("with_subsidy", "without_subsidy")), fund_cases(summary), strict=True))
    for name in FUNDS if results.scenario.is_national else ():
        labels = (words(f"fund_{case}", fund=words(f"fund_{name}")) for case in ("with", "without"))
        cases |= zip(labels, fund_cases(summary, name), strict=True)

    def cells(case: Mapping[str, Any]) -> list[str]:
        balance = case["actuarial_balance"]
        years = [str(case[name] or words("none_by", until=summary["until"])) for name in EVENT_YEARS]
        return [*years, words("no_payroll") if balance is None else f"{100 * balance:+.2f}"]

    show_table(
        words("indicators", base_year=summary["base_year"], years=summary["valuation_years"]),
        ("", *map(words, ("first_deficit", "depletion", "balance"))),
        [(label, *cells(case)) for label, case in cases.items()],
    )


def _show_debts(results: "single.Results", lang: str) -> None:
    from microsim.report.run.debt_text import debt_table, discount_caveat

    table = debt_table(results, Words(lang, "run"))
    show_table(table.caption, table.headers, table.rows)
    say(discount_caveat(results, Words(lang, "run")))


def _show_levels(results: "single.Results", lang: str) -> None:
    from microsim.report.kit.units import money_unit, persons_unit

    fund, run = results.fund.set_index("year"), results.scenario.run
    shown = fund[fund.index.isin([max(run.base_year, fund.index[0]), 2035, 2050, run.until])]
    persons, heads = persons_unit(fund["workers"].max(), lang)
    yuan, unit = money_unit(shown[["contributions", "expenditure"]].iloc[0].max(), lang)
    show_table(
        words("levels", heads=heads.removesuffix(" persons"), money=unit),
        ("", *map(str, shown.index)),
        [
            *((words(name), *(f"{count / persons:,.0f}" for count in shown[name])) for name in _HEADS),
            *((words(name), *(f"{each / yuan:,.{int(yuan > 1)}f}" for each in shown[name])) for name in _MONEY),
        ],
    )
