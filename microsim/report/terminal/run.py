"""Print the result of `run`."""

from collections.abc import Mapping
from typing import Any

from microsim.files.shipped.provinces import province_label
from microsim.report.kit.table import show_tables
from microsim.report.kit.units import money_unit, persons_unit
from microsim.report.run.debt_text import debt_table, discount_caveat
from microsim.runs.headlines import EVENT_YEARS, fund_cases
from microsim.runs.results import Results
from microsim.support.groups import FUNDS
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table

_HEADS = ("workers", "retirees")
_MONEY = ("contributions", "subsidy", "other_income", "interest", "expenditure", "reserve")


def show_run(results: Results, lang: str) -> None:
    words, scenario, summary = Words(lang, "terminal"), results.scenario, results.summary
    province = scenario.province.name and province_label(scenario.province.name, lang)
    name = f"{scenario.name} ({province})" if province else scenario.name
    description = words.description(scenario.name, scenario.description)
    say(words("described", name=name, description=description) if description else name)
    years = {"first": results.fund["year"].iloc[0], "last": summary["until"]}
    say(words("run_extent", **years, lives=f"{results.run_info['lives']:,}", seed=scenario.run.seed))
    say_notes(summary["notes"], lang)
    say()
    if summary["until"] > summary["base_year"]:
        _show_indicators(results, words)
        if summary["implicit_debt"] is not None:
            show_tables(debt_table(results, Words(lang, "run")))
            say(discount_caveat(results, Words(lang, "run")))
        if province and scenario.is_national:
            say(Words(lang, "provinces")("on_its_own", province=province, base_year=summary["base_year"]))
        if scenario.is_national:
            say(words("one_path") + "\n")
    _show_levels(results, words)


def _show_indicators(results: Results, words: Words) -> None:
    summary = results.summary
    cases = dict(zip(map(words, ("with_subsidy", "without_subsidy")), fund_cases(summary), strict=True))
    for name in FUNDS:
        if results.scenario.is_national and summary[name]:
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


def _show_levels(results: Results, words: Words) -> None:
    fund, run = results.fund.set_index("year"), results.scenario.run
    shown = fund[fund.index.isin([max(run.base_year, fund.index[0]), 2035, 2050, run.until])]
    persons, heads = persons_unit(fund["workers"].max(), words.lang)
    yuan, unit = money_unit(shown[["contributions", "expenditure"]].iloc[0].max(), words.lang)
    rows = [(words(name), *(f"{count / persons:,.0f}" for count in shown[name])) for name in _HEADS]
    rows += [(words(name), *(f"{each / yuan:,.{int(yuan > 1)}f}" for each in shown[name])) for name in _MONEY]
    show_table(words("levels", heads=heads.removesuffix(" persons"), money=unit), ("", *map(str, shown.index)), rows)
