"""State a run's main result, in a sentence and in a table."""

from collections.abc import Mapping
from typing import Any

from microsim.report.kit.table import Table
from microsim.report.kit.units import number
from microsim.support.i18n import Words

Summary = Mapping[str, Any]  # The contents of `summary.json`.


def headline(summary: Summary, words: Words, subsidised: bool = True) -> str:
    """Say what happens to the fund with and without subsidy. A fund that gets no subsidy has only one outcome."""
    if summary["until"] <= summary["base_year"]:
        return words("headline_history", until=summary["until"])
    own, alone = (_outcome(case, summary["until"], words) for case in (summary, summary["without_subsidy"]))
    if not subsidised:
        return words("headline_unsubsidised", base_year=summary["base_year"], outcome=own)
    return words("headline", base_year=summary["base_year"], subsidised=own, alone=alone)


def indicator_table(cases: Mapping[str, Summary], summary: Summary, words: Words) -> Table:
    """Make a column of each case, such as `summary` itself or `summary["without_subsidy"]`."""

    def years(name: str) -> list[str]:
        return [str(case[name] or words("none_by", until=summary["until"])) for case in cases.values()]

    balances = [case["actuarial_balance"] for case in cases.values()]
    shown = [words("no_payroll") if share is None else number(100 * share, 2, signed=True) for share in balances]
    rows = [
        (words("first_deficit_year", base_year=summary["base_year"]), *years("first_deficit_year")),
        (words("depletion_year"), *years("depletion_year")),
        (words("actuarial_balance", years=summary["valuation_years"]), *shown),
    ]
    return Table(("", *cases), rows)


def _outcome(case: Summary, until: int, words: Words) -> str:
    deficit, depletion = case["first_deficit_year"], case["depletion_year"]
    if depletion is None:
        key = "outcome_deficit" if deficit else "outcome_sound"
    else:
        key = "outcome_depleted" if deficit and deficit <= depletion else "outcome_in_debt"
    return words(key, deficit=deficit, depletion=depletion, until=until)
