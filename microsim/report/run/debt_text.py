"""The table of what the scheme owes, and its caveat, for both the report and the terminal."""

from microsim.report.kit.table import Table
from microsim.report.kit.units import money_unit, number, percent
from microsim.runs.results import Results, is_subsidised
from microsim.support.i18n import Words
from microsim.support.vocabulary import DEBTS


def debt_table(results: Results, words: Words) -> Table:
    summary, fund = results.summary, results.fund.set_index("year")
    base_year, amounts = summary["base_year"], {words(name): summary[name] for name in DEBTS}
    if summary["until"] > base_year:
        cases = {"with_subsidy": summary} if is_subsidised(results) else {}
        for case, own in (cases | {"without_subsidy": summary["without_subsidy"]}).items():
            label = words("unfunded_obligation", years=summary["valuation_years"], case=words(case).lower())
            amounts[label] = own["unfunded_obligation"]
    unit = money_unit(max(map(abs, amounts.values())), words.lang)
    columns = {unit.name.capitalize(): [number(yuan / unit.size, int(unit.size > 1)) for yuan in amounts.values()]}
    if results.scenario.is_national:
        columns[words("percent_of_gdp")] = [number(100 * yuan / fund["gdp"][base_year]) for yuan in amounts.values()]
    rows = list(zip(amounts, *columns.values(), strict=True))
    return Table(("", *columns), rows, words("debt_caption", year=base_year))


def discount_caveat(results: Results, words: Words) -> str:
    returns = results.fund["fund_return"][results.fund["year"] > results.summary["base_year"]]
    return words("debt_discount", rate=percent(returns.mean())) if len(returns) else ""
