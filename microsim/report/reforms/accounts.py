"""Report the individual accounts' yearly balance by sex, for scenarios that change the retirement age."""

import pandas as pd

from microsim.analysis.reforms.comparison import Comparison
from microsim.report.kit.column_chart import column_axes, finished, zero_line
from microsim.report.kit.page import Block, Section
from microsim.report.kit.style import BLUE, VERMILION, Chart, chart_style
from microsim.report.kit.table import Table
from microsim.report.reforms.charts import money_scale
from microsim.support.i18n import Words

_LINES = {"male": (BLUE, "-"), "female": (VERMILION, "--")}
_BALANCES = ("balance", "ledger_balance")


def delays(comparison: Comparison) -> list[str]:
    """List the scenarios whose retirement ages and account balances both differ from the reference's."""
    ages, accounts = comparison.reference.scenario.law.retirement, comparison.accounts
    moved = set() if accounts is None else set(accounts["scenario"][accounts["balance_change"] != 0])
    return [name for name, run in comparison.runs.items() if name in moved and run.scenario.law.retirement != ages]


def accounts_section(comparison: Comparison, words: Words) -> Section:
    charts = [_chart(comparison, name, words) for name in delays(comparison)]
    blocks: list[Block] = [turning_table(comparison, words), words("accounts_meaning"), *charts] if charts else []
    return Section(words("accounts_heading"), blocks)


def turning_table(comparison: Comparison, words: Words) -> Table:
    years = comparison.headlines.set_index("scenario").filter(like="_turning_year")
    cells = years.astype(object).map(lambda year: words("no_turn") if pd.isna(year) else str(year))
    rows = [
        (words(f"accounts_{balance}", scenario=name), *(cells[f"{sex}_{balance}_turning_year"][name] for sex in _LINES))
        for name in delays(comparison)
        for balance in _BALANCES
    ]
    return Table(("", *map(words, _LINES)), rows, words("turning_caption"))


@chart_style()
def _chart(comparison: Comparison, name: str, words: Words) -> Chart:
    assert comparison.accounts is not None
    run, rows = comparison.runs[name], comparison.accounts[comparison.accounts["scenario"] == name]
    changes, fund = rows.pivot(index="year", columns="sex", values="balance_change"), run.fund.set_index("year")
    changes = changes.loc[changes.any(axis="columns").idxmax() - 1 :, list(_LINES)]
    yuan, label = money_scale(changes, fund, run.scenario, words)
    shown, axes = changes.div(yuan.loc[changes.index], axis="index"), column_axes()
    zero_line(axes)
    headline = comparison.headlines.set_index("scenario").loc[name]
    for sex, (colour, dashes) in _LINES.items():
        turns = pd.notna(year := headline[f"{sex}_balance_turning_year"])
        text = words("turning_label", sex=words(sex), year=year) if turns else words(sex)
        axes.plot(shown[sex], color=colour, linestyle=dashes, label=text)
        if turns:
            axes.plot(year, shown[sex][year], "o", color=colour)
    file = f"accounts-{list(comparison.runs).index(name) + 1}"
    title = words("accounts_chart", scenario=name)
    return finished(axes, file, title, label, shown.reset_index(), words("accounts_note"), legend_columns=1)
