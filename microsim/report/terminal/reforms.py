"""Print the results of `compare`, `solve` and `sweep`."""

from collections.abc import Iterable

from microsim.analysis.reforms.comparison import Comparison
from microsim.analysis.reforms.solve import Solution
from microsim.analysis.reforms.sweep import Sweep
from microsim.analysis.reforms.winners import rows_split_by
from microsim.report.kit.table import show_tables
from microsim.report.reforms import accounts, text
from microsim.report.reforms.levers import lever_notes, solution_sentence
from microsim.report.reforms.sweep import balance_table, sweep_headline
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table


def show_comparison(comparison: Comparison, lang: str, by_group: bool = True) -> None:
    words = Words(lang, text.CATALOGUE)
    by_group = by_group and len(comparison.runs) == 2
    winners = text.single_groups(comparison.winners) if by_group else rows_split_by(comparison.winners)
    tables = text.fund_tables(comparison, words)
    tables.append(text.winners_table(comparison, winners, words, by_scenario=not by_group, brief=True))
    say(text.comparison_headline(comparison, words) + "\n")
    show_tables(*tables, text.lives_table(comparison, words), accounts.turning_table(comparison, words))
    if comparison.groups is not None:
        for name, rows in comparison.groups.groupby("scenario", sort=False):
            table = text.own_groups_table(comparison, rows, words, brief=True)
            show_table(f"{name}. {table.caption}", table.headers, table.rows)
    say_notes((*text.cautions(comparison, words), words("reading_incidence")), lang)


def show_solution(solution: Solution, comparison: Comparison, command: str, notes: Iterable[str], lang: str) -> None:
    words = Words(lang, text.CATALOGUE)
    say(words.sentences(solution_sentence(solution, words), *lever_notes([solution.lever], solution.start, words)))
    say(f"\n{words('solve_check')}\n  {command}\n")
    show_comparison(comparison, lang, by_group=False)
    already_shown = text.cautions(comparison, Words("en", text.CATALOGUE))
    say_notes((note for note in notes if note not in already_shown), lang)


def show_sweep(sweep: Sweep, notes: Iterable[str], lang: str) -> None:
    words = Words(lang, text.CATALOGUE)
    say(sweep_headline(sweep, words) + "\n")
    for case, suffix in text.subsidy_cases(sweep.table).items():
        show_tables(balance_table(sweep, case, suffix, words))
    say_notes((*notes, *lever_notes([sweep.across.lever, sweep.down.lever], sweep.start, words)), lang)
