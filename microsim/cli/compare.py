"""`microsim compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table

if TYPE_CHECKING:
    from microsim.analysis.reforms.compare import Comparison

Scenarios = Annotated[
    list[str],
    typer.Argument(
        metavar="A [B]...", help="Scenarios. The first is the reference; one alone is compared with baseline."
    ),
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--change", metavar="KEY=VALUE", help="As --set, but for every scenario except the reference."),
]
By = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN[=A,B]", help="Split the winners, as by sex or birth_year=1975-1985; may be repeated."),
]
Rules = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Rules of your own, for every scenario except the reference.")
]


def compare(
    scenarios: Scenarios,
    agents: options.Agents = None,
    seed: options.Seed = None,
    until: options.Until = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    changes: Changes = None,
    members: options.Members = None,
    out: options.Out = None,
    lang: options.Lang = "en",
    report: options.Report = True,
    by: By = None,
    rules: Rules = None,
    chart_formats: options.ChartFormats = None,
    province: options.Province = None,
) -> None:
    """Run scenarios on the same lives: the change in the fund, and who gains and who loses."""
    from microsim.analysis.reforms.compare import COMPARISON_FILES
    from microsim.files.writing.folder import check_writable
    from microsim.scenario.loading import BASELINE, changed, parse_assignments

    names = scenarios if len(scenarios) > 1 else [BASELINE, *scenarios]
    shared = settings, members, agents, seed, until
    reference = options.rerunnable_scenario(names[0], *shared, province=province)
    others = [options.rerunnable_scenario(name, *shared, rules=rules, province=province) for name in names[1:]]
    if changes:
        others = [changed(scenario, parse_assignments(changes), "--change") for scenario in others]
    folder = options.output_folder(
        out, f"compare-{'-'.join(scenario.name for scenario in others)}", reference.province.name
    )
    check_writable(folder, (*COMPARISON_FILES, *["groups.csv"] * bool(by), *["report.html"] * report))
    with progress_bar("simulating") as progress:
        comparison = microsim.compare(reference, *others, by=by or (), threads=threads, progress=progress)
        comparison.save(folder, lang, report, chart_formats or ())
    show_comparison(comparison, lang)
    say_folder(folder, report)


def show_comparison(comparison: "Comparison", lang: str, by_group: bool = True) -> None:
    from microsim.analysis.reforms.winners import rows_split_by
    from microsim.report.reforms import accounts, text
    from microsim.support.i18n import Words

    words = Words(lang, text.CATALOGUE)
    by_group &= len(comparison.runs) == 2
    rows = text.single_groups(comparison.winners) if by_group else rows_split_by(comparison.winners)
    say(text.comparison_headline(comparison, words) + "\n")
    own = [] if comparison.groups is None else comparison.groups.groupby("scenario", sort=False)
    for table in (
        *text.fund_tables(comparison, words),
        text.winners_table(comparison, rows, words, by_scenario=not by_group, brief=True),
        text.lives_table(comparison, words),
        *([accounts.turning_table(comparison, words)] if accounts.delays(comparison) else []),
    ):
        show_table(table.caption, table.headers, table.rows)
    for name, rows in own:
        table = text.own_groups_table(comparison, rows, words, brief=True)
        show_table(f"{name}. {table.caption}", table.headers, table.rows)
    say_notes((*text.cautions(comparison, words), words("reading_incidence")))
