"""Assemble the reports of `microsim compare` and `microsim solve`."""

from dataclasses import replace

from microsim.analysis.reforms.comparison import Comparison
from microsim.analysis.reforms.solve import Solution
from microsim.analysis.reforms.winners import rows_split_by
from microsim.report.kit.page import Block, Bullets, Page, Section
from microsim.report.kit.scenario_words import changes_table
from microsim.report.kit.units import number
from microsim.report.reforms import text
from microsim.report.reforms.accounts import accounts_section
from microsim.report.reforms.charts import drawable, fund_charts, net_chart, shares_chart
from microsim.report.reforms.levers import lever_notes, solution_sentence
from microsim.report.reforms.own_groups import groups_chart
from microsim.support.i18n import Words


def comparison_page(comparison: Comparison, lang: str = "en") -> Page:
    words, run = Words(lang, text.CATALOGUE), comparison.reference.scenario.run
    cautions, reading = text.cautions(comparison, words), Bullets(text.reading_notes(comparison, words))
    fund: list[Block] = [*text.fund_tables(comparison, words), *fund_charts(comparison, words)]
    everyone = text.winners_table(comparison, rows_split_by(comparison.winners), words, by_scenario=True)
    sections = [
        Section(words("fund_heading"), [Bullets(cautions) if cautions else None, *fund]),
        Section(words("winners_heading", scenario=words("all")), [everyone] if len(comparison.runs) > 2 else []),
        *(_winners_section(comparison, place, words) for place in range(1, len(comparison.runs))),
        accounts_section(comparison, words),
        Section(words("reading_heading"), [reading, text.lives_table(comparison, words)]),
    ]
    reference, lives = next(iter(comparison.runs)), number(comparison.reference.run_info["lives"])
    subtitle = words("comparison_subtitle", reference=reference, lives=lives, seed=run.seed, until=run.until)
    return Page(words("comparison_title"), text.comparison_headline(comparison, words), sections, words, subtitle)


def _winners_section(comparison: Comparison, place: int, words: Words) -> Section:
    name, keys = comparison.headlines.loc[place, ["scenario", "changed_keys"]]
    scenario, winners = comparison.runs[name].scenario, comparison.winners[comparison.winners["scenario"] == name]
    changes = changes_table(scenario, words.lang, comparison.reference.scenario)
    blocks: list[Block | None] = [words.description(scenario.name, scenario.description), changes]
    if keys:
        blocks.append(words("changed_keys", keys=words("list_gap").join(keys.split())))
    number_in_files = place + 1  # the result's folder scenarios/ counts from 1
    if comparison.groups is not None:
        rows = comparison.groups[comparison.groups["scenario"] == name]
        chart = groups_chart(rows, list(comparison.by), number_in_files, scenario.run.base_year, words)
        blocks += [chart, text.own_groups_table(comparison, rows, words)]
    if len(drawable(rows_split_by(winners, "sex", "birth_decade"))):
        blocks.append(shares_chart(winners, number_in_files, words))
        blocks.append(net_chart(winners, number_in_files, scenario.run.base_year, words))
    blocks.append(text.winners_table(comparison, text.single_groups(winners), words))
    return Section(words("winners_heading", scenario=name), blocks)


def solution_page(solution: Solution, comparison: Comparison, command: str, lang: str = "en") -> Page:
    """Return a page that gives the solution, and then compares the scenario with and without it."""
    page = comparison_page(comparison, lang)
    words = page.words
    answer = [*lever_notes([solution.lever], solution.start, words), f"{words('solve_check')} {command}"]
    sections = [Section(words("solve_heading"), answer), *page.sections]
    return replace(page, title=words("solve_title"), headline=solution_sentence(solution, words), sections=sections)
