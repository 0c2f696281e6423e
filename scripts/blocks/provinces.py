"""Write the manual's tables on the provinces' errors and transfers."""

import pandas as pd

from blocks.common import block, read, table, year
from microsim.report.kit.units import number, percent


@block
def provinces() -> str:
    own, sums = read("provinces", "province"), read("provinces_sum", "series", "year")
    errors = ["all_years_national", "predicted", "naive"]
    rows = [("**Median size**", "", *map(percent, own[errors].abs().median()))]
    rows += [(name, year(row.depletion_year_alone), *map(percent, row[errors])) for name, row in own.iterrows()]
    headers = ("Runs out alone", "Spending error, 2005–24: national parameters", "2020–24: fitted", "2020–24: naive")
    gaps = (sums["provinces"] / sums["nation"] - 1).xs(2050, level="year")
    return (
        table(("", *headers), rows)
        + f"\n\nWith national parameters, the median for 2020–24 is {percent(own.predicted_national.abs().median())} "
        "([by period](figures/provinces.csv)). In 2050 the provinces' sum differs from the national run by "
        + ", ".join(f"{percent(gaps[name], signed=True)} in {name}" for name in gaps.index)
        + "."
    )


@block
def transfers() -> str:
    own, by_heads = (read("transfers", "subsidy_by").loc[rule] for rule in ("revenue", "retirees"))

    def cells(row: pd.Series) -> tuple[str, ...]:
        return number(row.simulated / 1e9), number(row.correlation, 2), percent(row.error, 0)

    rows = (
        (f"{one.year:.0f}", number(one.official / 1e9), *map("/".join, zip(cells(one), cells(other), strict=True)))
        for (_, one), (_, other) in zip(own.iterrows(), by_heads.iterrows(), strict=True)
    )
    return table(("Year", "Official, bn yuan", "Simulated", "Correlation", "Absolute errors over amounts"), rows)


@block
def subsidy_rules() -> str:
    years = read("provinces", "province").filter(like="_alone_by_").fillna(2101)
    spread = years.max(axis="columns") - years.min(axis="columns")
    return (
        f"Across the rules, the median province's depletion year moves by {spread.median():.0f} years. It moves by "
        f"20 or more in {', '.join(spread.index[spread >= 20])}."
    )
