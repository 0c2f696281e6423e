"""Write the headline, advice, assumptions and table of `microsim plan`."""

from collections.abc import Mapping, Sequence
from typing import Any

from microsim.analysis.calculator.calculator import Calculator
from microsim.analysis.calculator.local_notes import local_notes
from microsim.analysis.calculator.options import SWING, first_eligible_month
from microsim.analysis.calculator.projection import Today
from microsim.support.i18n import Words
from microsim.support.timeline import FIRST_YEAR, parse_month

Options = Sequence[Mapping[str, Any]]


def month_text(month: int | str, words: Words) -> str:
    year, within = divmod(parse_month(month) if isinstance(month, str) else month, 12)
    return words("month", year=year, month=within + 1)


def age_text(months: int, words: Words) -> str:
    return words("age_and_months" if months % 12 else "age_in_years", years=months // 12, months=months % 12)


def headline(options: Options, base_year: int, words: Words) -> str:
    statutory = options[1]
    shown = statutory if statutory["eligible"] else options[-1]
    amounts = {name: f"{shown[name]:,.0f}" for name in ("total_today", "low_today", "high_today", "total")}
    when = {"month": month_text(shown["retirement_month"], words), "age": age_text(shown["age_months"], words)}
    short = {"months": statutory["months_short"], "month": month_text(statutory["retirement_month"], words)}
    return words.sentences(
        words("short_at_statutory", **short) if shown is not statutory else "",
        words("plan_headline", **when, **amounts, year=base_year),
    )


def advice(calculator: Calculator, today: Today, options: Options, words: Words) -> list[str]:
    lines, first = [], first_eligible_month(calculator, today)
    if today.month > calculator.dates.statutory_month:
        lines.append(words("past_statutory", month=month_text(calculator.dates.statutory_month, words)))
    if not options[0]["eligible"]:
        minimum = calculator.retiring_in(first).dates.minimum_months
        lines.append(words("pay_on", month=month_text(first, words), years=f"{minimum / 12:g}"))
    if options[1]["months_short"] > calculator.law.extension_months:
        before = month_text(int(calculator.law.lump_sum_members_before), words)
        lines.append(words("buy_the_rest", before=before, years=f"{calculator.law.extension_months / 12:g}"))
    if not options[1]["eligible"]:
        lines.append(words("or_leave", yuan=f"{options[1]['account_balance']:,.0f}"))
    return lines


def assumptions(calculator: Calculator, today: Today, words: Words) -> list[str]:
    first = today.month // 12 + 1 - FIRST_YEAR
    ahead = slice(first, max(first, calculator.dates.retirement_month // 12 - FIRST_YEAR) + 1)
    economy, scenario = calculator.resolved.economy, calculator.resolved.scenario
    rates = {"wages": economy.wage_growth, "prices": economy.inflation, "interest": calculator.laws["notional_rate"]}
    means = {name: f"{by_year[ahead].mean():.1%}" for name, by_year in rates.items()}
    described = words.description(scenario.name, scenario.description) or scenario.name
    return [
        words("assumed_career", month=month_text(today.month, words), scenario=described),
        words("assumed_rates", **means, swing=f"{100 * SWING:g}"),
        words("break_even_meaning"),
        *(local_notes(calculator, True, words.lang) or [words("no_province")]),
        *([words("balancing_included")] if calculator.is_balanced else []),
        words("not_official"),
    ]


def table_rows(options: Options, base_year: int, words: Words) -> list[list[str]]:
    """Return the plan's table, with a column for each option. The first row is the header."""

    def row(label: str, text: str) -> list[str]:
        """Fill in `text` with each option's figures. An option without a pension gets a dash."""
        return [label, *(text.format(**each) if each["eligible"] else "-" for each in options)]

    parts = ("basic", "account", "transitional") if options[0]["transition_years"] else ("basic", "account")
    rows = [
        ["", *(words(f"option_{each['option']}") for each in options)],
        [words("row_month"), *(month_text(each["retirement_month"], words) for each in options)],
        [words("row_age"), *(age_text(each["age_months"], words) for each in options)],
        [words("row_years"), *(f"{each['years']:.1f}" for each in options)],
    ]
    if not all(each["eligible"] for each in options):
        rows.append([words("row_short"), *(str(each["months_short"] or "-") for each in options)])
    ages = [each["break_even_age"] for each in options]
    return [
        *rows,
        row(words("row_today", year=base_year), "{total_today:,.0f}"),
        *(row("  " + words(f"part_{name}"), "{" + name + "_today:,.0f}") for name in parts),
        row(words("row_range"), "{low_today:,.0f}-{high_today:,.0f}"),
        row(words("row_nominal"), "{total:,.0f}"),
        *(row("  " + words(f"part_{name}"), "{" + name + ":,.0f}") for name in parts),
        row(words("row_replacement"), "{replacement_rate:.0%}"),
        [words("row_break_even"), *(f"{age:.0f}" if age else "-" for age in ages)],
    ]
