"""Write the manual's tables on the baseline, and on what moves it."""

from collections.abc import Callable

import pandas as pd

from blocks.common import block, points, read, table, year
from microsim.report.kit.units import number, percent

_KEYS_SHOWN = 9


@block
def headlines() -> str:
    labels = [
        f"{fund}, {case}"
        for fund in ("Both funds", "Enterprise", "Public sector")
        for case in ("with subsidy", "without")
    ]
    rows = zip(labels, read("headlines").itertuples(), strict=True)
    return table(
        ("", "First deficit after 2025", "Depletion", "Actuarial balance, % of payroll"),
        (
            (name, year(row.first_deficit_year), year(row.depletion_year), points(row.actuarial_balance))
            for name, row in rows
        ),
    )


@block
def levels() -> str:
    fund = read("fund", "year").loc[[2025, 2040, 2050, 2100]]
    money = {
        "contributions": "Contributions",
        "subsidy": "Subsidy",
        "other_income": "Other income",
        "expenditure": "Expenditure",
    }
    rows = {
        **{
            f"{name.capitalize()}, million": (fund[name] / 1e6).map(number)
            for name in ("workers", "contributors", "retirees")
        },
        **{
            f"{label} over GDP": (fund[name] / fund.gdp).map(lambda share: percent(share, 2))
            for name, label in money.items()
        },
        "Mean pension over the average wage": (fund.mean_pension / fund.average_wage).map(
            lambda share: percent(share, 0)
        ),
    }
    return table(("", *fund.index.astype(str)), ((label, *cells) for label, cells in rows.items()))


@block
def sensitivity() -> str:
    runs = read("sensitivity").fillna({"depletion_year": 9999, "depletion_year_without_subsidy": 9999})

    def cells(pair: pd.DataFrame, joint: str) -> list[str]:
        shown = {"depletion_year": year, "actuarial_balance": points, "depletion_year_without_subsidy": year}
        return [joint.join(map(show, pair[name])) for name, show in shown.items()]

    moved = runs.query("kind == 'assumption'").groupby("case", sort=False)
    spread = moved[["actuarial_balance", "depletion_year", "depletion_year_without_subsidy"]].agg(
        lambda ends: ends.max() - ends.min()
    )
    keys = spread.actuarial_balance.nlargest(_KEYS_SHOWN).index
    rows = [(f"`{key}`", f"{moved.get_group(key).change.max():g}", *cells(moved.get_group(key), "/")) for key in keys]
    for kind, label in (("fit", "equally good fits"), ("seed", "seeds")):
        own = runs[runs.kind == kind].select_dtypes("number")
        rows.append((f"{len(own)} {label}", "", *cells(own.agg(["min", "max"]), " to ")))
    rest = spread.drop(keys).max()
    return (
        table(("Key", "Down and up by", "Depletion", "Balance", "Depletion without subsidy"), rows)
        + f"\n\nFrom end to end, [{len(spread) - len(keys)} other keys](figures/sensitivity.csv) each move the balance "
        f"by at most {100 * rest.actuarial_balance:.1f} points, and depletion by {rest.depletion_year:.0f} years, or "
        f"{rest.depletion_year_without_subsidy:.0f} without subsidy."
    )


@block
def declared_pay() -> str:
    cases = read("declared_pay")
    rows = {
        "Contributors on the floor, 2025": cases.share_at_floor.map(percent),
        "Gender gap in pensions, 2050": cases.pension_gender_gap.map(percent),
        "Points of the 1990s' gap in first pensions that pay explains": cases.gender_gap_from_pay.map(points),
        "Gini of pensions, 2050": cases.pension_gini.map(lambda gini: number(gini, 3)),
        "Contributions in 2026 under a floor of 40%": cases.lower_floor_effect.map(
            lambda share: percent(share, 1, True)
        ),
        "Actuarial balance": cases.actuarial_balance.map(points),
        "Misfit to the official record": cases.misfit.map(number),
    }
    headers = ("`careers.full_declaring_share`", *(f"{share:g}" for share in cases.full_declaring_share))
    return table(headers, ((label, *cells) for label, cells in rows.items()))


@block
def intervals() -> str:
    drawn, depleted = read("intervals", "measure"), read("depletion", "year").probability
    measures: dict[str, tuple[str, Callable[[float], str]]] = {
        "first_deficit_year": ("First deficit after 2025", year),
        "depletion_year": ("Year the reserve runs out", year),
        "actuarial_balance": ("Actuarial balance, % of payroll", points),
        "pension_gender_gap_2050": ("Gender gap in pensions in 2050", percent),
        "internal_rate_of_return_2000s": ("Real return of those born in the 2000s", percent),
        "population_2100": ("Population in 2100, million", lambda persons: number(persons / 1e6)),
    }
    columns = ["p2_5", "p10", "p50", "p90", "p97_5", "central"]
    rows = ((label, *map(shown, drawn.loc[name, columns])) for name, (label, shown) in measures.items())
    return (
        table(("", "2.5%", "10%", "Median", "90%", "97.5%", "Ordinary run"), rows)
        + f"\n\nThe reserve has run out by 2050 in {percent(depleted[2050], 0)} of futures, and by 2060 in "
        f"{percent(depleted[2060], 0)}."
    )


@block
def variance() -> str:
    shares = read("variance", "source")
    cells = shares.assign(
        cell=shares.share.map(percent) + " ± " + (100 * shares.standard_error).map(lambda gap: number(gap, 1))
    )
    by_measure = [cells.cell[cells.measure == name] for name in ("depletion_year", "actuarial_balance")]
    rows = ((f"`{source}`", *(own[source] for own in by_measure)) for source in by_measure[0].index)
    return table(
        ("Share of the variance, ± one standard error", "Year the reserve runs out", "Actuarial balance"), rows
    )
