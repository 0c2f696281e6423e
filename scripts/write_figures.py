"""Put the figures of docs/figures/ into the pages: python scripts/write_figures.py

Each function below writes what stands between `<!-- figures: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import pandas as pd

from microsim.calibration.files import shipped_fits
from microsim.calibration.parameters import PARAMETERS
from microsim.report.kit.units import number, percent
from microsim.resources import DATA_DIR

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCKS: dict[str, Callable[[], str]] = {}
_MARKED = re.compile(r"(<!-- figures: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_FEWEST_POINTS, _FEWEST_YEARS = 0.005, 2  # a key that moves the answer less than both is only named


def block(function: Callable[[], str]) -> Callable[[], str]:
    BLOCKS[function.__name__] = function
    return function


def read(name: str, *index: str) -> pd.DataFrame:
    frame = pd.read_csv(ROOT / "docs" / "figures" / f"{name}.csv")
    return frame.set_index(list(index)) if index else frame


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (headers, *rows)]
    return "\n".join([lines[0], "|---|" + "--:|" * (len(headers) - 1), *lines[1:]])


def year(value: float) -> str:
    return f"{value:.0f}" if value <= 2100 else ">2100"


def points(share: float) -> str:
    return number(100 * share, 1, signed=True)


def _headline_table(headers: Sequence[str], labels: Sequence[str], to: str) -> str:
    central, drawn = read("headlines", "case"), read("intervals", "measure")

    def cell(case: str, name: str, shown: Callable[[float], str]) -> str:
        own = drawn.loc[name if case == "with_subsidy" else f"{name}_{case}"]
        return f"{shown(central[name][case])} ({shown(own.p10)}{to}{shown(own.p90)})"

    cases = ("with_subsidy", "without_subsidy", "enterprise", "public")
    rows = (
        (label, cell(case, "depletion_year", year), cell(case, "actuarial_balance", points))
        for label, case in zip(labels, cases, strict=True)
    )
    return table(headers, rows)


def _lead() -> dict[str, str]:
    drawn, errors = read("intervals", "measure").loc["depletion_year"], read("scores").query("base_year == 'all'")
    base = read("fund", "year").loc[2025]
    return {
        **{name: year(drawn[name]) for name in ("p10", "p50", "p90")},
        "subsidy": percent(base.subsidy / base.gdp, 2),
        **{row.series: percent(row.mean_absolute_error) for row in errors.itertuples()},
        **{f"naive_{row.series}": percent(row.naive_mean_absolute_error) for row in errors.itertuples()},
    }


@block
def readme() -> str:
    labels = ("Both funds", "Both, with no subsidy", "Enterprise fund", "Public-sector fund")
    return (
        "Under current law, with the subsidy near today's {subsidy} of GDP, **the reserve runs out between {p10} and "
        "{p90}** in 80% of 1,000 futures. The median is {p50}.\n\n{table}\n\nProjected from five past years, the model "
        "misses spending by {expenditure} on average, where a naive rule misses by {naive_expenditure}. On the number "
        "of workers it does worse than that rule: {workers} against {naive_workers}."
    ).format(
        table=_headline_table(
            ("Baseline (80% interval)", "The reserve runs out", "75-year balance, % of payroll"), labels, " to "
        ),
        **_lead(),
    )


@block
def readme_zh() -> str:
    labels = ("两项基金合计", "合计，不计财政补助", "企业职工基金", "机关事业单位基金")
    return (
        "在现行法规下，若财政补助大致保持在GDP的{subsidy}，1,000条模拟路径中有80%的**累计结余在{p10}年至{p90}年间耗尽**，"
        "中位数为{p50}年。\n\n{table}\n\n从五个历史年份起作预测，模型的基金支出平均误差为{expenditure}，简单外推为"
        "{naive_expenditure}；参保职工人数则不如简单外推，误差分别为{workers}和{naive_workers}。"
    ).format(
        table=_headline_table(
            ("基准情景（80%区间）", "结余耗尽年份", "75年精算平衡（占缴费基数总额，%）"), labels, "至"
        ),
        **_lead(),
    )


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
def flows() -> str:
    fund = read("fund", "year").loc[2023:2028]
    names = ("entrants", "leavers", "bought_in", "direct_pensioners")
    rows = ((f"`{name}`", *(number(persons / 1e6, 1) for persons in fund[name])) for name in names)
    return table(("Million", *fund.index.astype(str)), rows)


@block
def sensitivity() -> str:
    runs, rows, small = (
        read("sensitivity").fillna({"depletion_year": 9999, "depletion_year_without_subsidy": 9999}),
        [],
        [],
    )

    def cells(pair: pd.DataFrame, joint: str) -> list[str]:
        shown = {"depletion_year": year, "actuarial_balance": points, "depletion_year_without_subsidy": year}
        return [joint.join(map(show, pair[name])) for name, show in shown.items()]

    moved = runs.query("kind == 'assumption'").groupby("case", sort=False)
    for key, pair in sorted(moved, key=lambda each: -abs(each[1].actuarial_balance.diff().iloc[1])):
        spread = pair[["actuarial_balance", "depletion_year"]].diff().abs().iloc[1]
        if spread.actuarial_balance < _FEWEST_POINTS and spread.depletion_year < _FEWEST_YEARS:
            small.append(f"`{key}` ({pair.change.max():g})")
        else:
            rows.append((f"`{key}`", f"{pair.change.max():g}", *cells(pair, " / ")))
    for kind, label in (("fit", "equally good fits"), ("seed", "seeds")):
        own = runs[runs.kind == kind].select_dtypes("number")
        rows.append((f"Range over {len(own)} {label}", "", *cells(own.agg(["min", "max"]), " to ")))
    return (
        table(("Key", "Down and up by", "Depletion", "Balance", "Depletion without subsidy"), rows)
        + f"\n\nFrom one end to the other, these move the balance by under {100 * _FEWEST_POINTS:g} points and "
        f"depletion by a year at most: {', '.join(small)}."
    )


@block
def declared_pay() -> str:
    cases = read("declared_pay")
    rows = {
        "Payers on the floor, 2025": cases.share_at_floor.map(percent),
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
def parameters() -> str:
    fits = shipped_fits()
    rows = (
        (
            f"`{each.key}`",
            f"{fits[each.key][0]:.3g}",
            f"{each.low:g} to {each.high:g}",
            f"{fits[each.key].min():.2g} to {fits[each.key].max():.2g}",
        )
        for each in PARAMETERS
    )
    return table(("Key", "Value", "Bounds", f"In the {len(fits)} fits"), rows)


@block
def backtest() -> str:
    def row(series: str, use: str, own: pd.DataFrame) -> tuple[str, ...]:
        worst, years = own.loc[own.error.abs().idxmax()], " to ".join(dict.fromkeys(map(str, own.year.iloc[[0, -1]])))
        cells = (
            years,
            str(len(own)),
            percent(own.error.abs().mean()),
            f"{percent(worst.error, 1, True)} in {worst.year}",
        )
        return f"`{series}`", "fitted" if use == "fitted" else "not fitted", *cells

    errors = read("backtest").query("series != 'average_pension' and (series != 'implied_subsidy' or use == 'check')")
    rows = (row(*key, own) for key, own in errors.groupby(["series", "use"], sort=False))  # type: ignore[misc]
    since = errors[errors.series.str.endswith("contributions") & (errors.year >= 2018)].pivot_table(
        "error", "series", "year"
    )
    recent = ((f"`{series}`", *(percent(error, 1, True) for error in own)) for series, own in since.iterrows())
    return (
        table(("Series", "Use", "Years", "Figures", "Mean absolute error", "Worst"), rows)
        + "\n\n"
        + table(("Error, fitted", *since.columns.astype(str)), recent)
    )


@block
def later_years() -> str:
    errors = read("later_years").iloc[0].map(percent)
    return (
        f"Fitted to figures up to 2019, the model misses spending in 2020–25 by {errors.fitted} on average. With no "
        f"fit at all, at the middles of the bounds, it misses by {errors.unfitted}. The naive rule, given the actual "
        f"retirees, misses by {errors.naive}, or by {errors.naive_without_drift} without its drift."
    )


@block
def hindcast() -> str:
    scores = read("scores")
    overall = scores.query("base_year == 'all'").set_index("series")
    by_year = scores.query("base_year != 'all'").pivot_table("mean_error", "series", "base_year")
    rows = (
        (
            str(name).capitalize(),
            row.figures,
            percent(row.mean_absolute_error),
            percent(row.naive_mean_absolute_error),
            percent(row.share_in_band, 0),
            *(percent(error, 1, True) for error in by_year.loc[name]),
        )
        for name, row in zip(overall.index, overall.itertuples(), strict=True)
    )
    first, *later = by_year.columns
    headers = (
        "",
        "Figures",
        "Mean absolute error",
        "Naive rule's",
        "In the 80% band",
        f"Mean error from {first}",
        *later,
    )
    held = (overall.share_in_band * overall.figures).sum() / overall.figures.sum()
    return f"{table(headers, rows)}\n\nIn all, the 80% bands hold {percent(held, 0)} of the official figures."


@block
def hindcast_without() -> str:
    errors = read("scores_without", "without")
    labels = {"merger": "Not told the merger's size", "pace": "With the baseline's small gain in coverage"}
    rows = ((label, *errors.mean_absolute_error[name].map(percent)) for name, label in labels.items())
    return table(("Mean absolute error", *errors.series.str.capitalize().unique()), rows)


@block
def coverage() -> str:
    shares = (
        read("coverage").query("20 <= age_from < 80 and age_from % 10 == 0").pivot_table("coverage", "sex", "age_from")
    )
    rows = (
        (label, *(percent(share, 0) for share in shares.loc[sex]))
        for sex, label in (("male", "Men"), ("female", "Women"))
    )
    return table(("Members over population, 2020", *(f"{age}–{age + 4}" for age in shares.columns)), rows)


@block
def bridge() -> str:
    cass = pd.read_csv(DATA_DIR / "outside_projections.csv", dtype={"year": str}).set_index("series")
    workers, retirees = (
        cass.query("year == '2050'").value[f"cass2019_{name}"] for name in ("insured_workers", "retirees")
    )
    steps = [
        *(
            (f"`{row.scenario}`", row.enterprise_workers / 1e6, row.enterprise_retirees / 1e6, row.depletion_year)
            for row in read("bridge").itertuples()
        ),
        ("CASS (2019)", float(workers), float(retirees), float(cass.value["cass2019_exhaustion_year"])),
    ]
    rows = (
        (name, number(paying), number(paid), number(paid / paying, 2), year(end)) for name, paying, paid, end in steps
    )
    return table(
        ("Enterprise fund, with subsidy", "Workers in 2050, million", "Retirees", "For each worker", "Depletion"), rows
    )


@block
def responses() -> str:
    def case(row: pd.Series) -> str:
        if row.retirement_share:
            return f"All choose: discount rate {percent(row.discount_rate, 0)}, value of pay {row.value_of_pay:g}"
        return f"Elasticities of {row.joining_elasticity:g}" if row.joining_elasticity else "None"

    rows = (
        (
            case(row),
            f"{row.depletion_year:.0f}",
            points(row.actuarial_balance),
            number(row.mean_retirement_age, 1),
            number(row.workers_2050 / 1e6),
        )
        for _, row in read("responses").iterrows()
    )
    headers = (
        "Years more of reserve",
        "Balance, points",
        "Mean age at retirement from 2050",
        "Workers in 2050, million",
    )
    return table(("Response", *headers), rows)


@block
def reforms() -> str:
    rows = (
        (
            *(f"`{row.scenario}`", year(row.depletion_year), points(row.actuarial_balance_change)),
            *(
                number(row.total_change / 1000, 0, True),
                percent(row.share_gain_much, 0),
                percent(row.share_lose_much, 0),
            ),
            *(number(row.working_years_change, 2, True), number(row.echo_change / 1000, 0, True)),
        )
        for row in read("reforms").iloc[1:].itertuples()
    )
    headers = (
        "Scenario",
        "Reserve runs out",
        "Change in balance",
        "Mean change, thousand yuan",
        "Gain over 5%",
        "Lose over 5%",
    )
    return table((*headers, "Years at work", "Echo in that mean"), rows)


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


@block
def liabilities() -> str:
    valued = read("liabilities")
    rows = (
        (case, *(f"{number(row.liability / 1e12)}, {percent(row.funding_ratio, 0)}" for row in own.itertuples()))
        for case, own in valued.groupby("case", sort=False)
    )
    return table(("Liability in trillion yuan, and funding ratio with subsidy", *map(str, valued.year.unique())), rows)


@block
def debts() -> str:
    value = read("papers_today", "figure")["value"]
    labels = {
        "implicit_debt": "Implicit debt (隐性债务)",
        "transition_debt": "Of which, transition debt",
        "unfunded_obligation": "Unfunded obligation over 75 years, with subsidy",
        "unfunded_obligation_alone": "The same, without",
    }

    def cell(yuan: float) -> str:
        return f"{number(yuan / 1e12)} ({percent(yuan / value['gdp'], 0)})"

    rows = ((label, *(cell(value[name + at]) for at in ("", "_at_4", "_at_5"))) for name, label in labels.items())
    paid = value["transition_cost_discounted"]
    return (
        table(("End of 2025, trillion yuan (% of GDP)", "Discounted at 3%, the baseline", "4%", "5%"), rows)
        + f"\n\nAs a check, the transition cost that the run goes on to pay is worth {number(paid / 1e12)} trillion, "
        f"{percent(1 - paid / value['transition_debt'])} less than the valuation."
    )


@block
def conclusions() -> str:
    """The template names a figure of papers_today.csv and its form, as in {gdp:trillion}."""
    value, template = read("papers_today", "figure")["value"], Path(__file__).with_name("papers_today_template.md")
    forms: dict[str, Callable[[float], str]] = {
        "year": year,
        "percent": percent,
        "whole": lambda share: percent(share, 0),
        "fine": lambda share: percent(share, 2),
        "points": points,
        "times": lambda multiple: number(multiple, 2),
        "trillion": lambda yuan: number(yuan / 1e12, 1),
    }
    text = template.read_text("utf-8").strip()
    return re.sub(r"\{([\w-]+):(\w+)\}", lambda found: forms[found[2]](value[found[1]]), text)


@block
def provinces() -> str:
    own, sums = read("provinces", "province"), read("provinces_sum", "series", "year")
    errors = (
        "all_years_national",
        "before_merger_national",
        "merger_national",
        "predicted_national",
        "predicted",
        "naive",
    )
    rows = [("**Median size**", "", *map(percent, own[list(errors)].abs().median()))]
    rows += [(name, year(row.depletion_year_alone), *map(percent, row[list(errors)])) for name, row in own.iterrows()]
    headers = ("Runs out alone", "National parameters: 2005–24", "2005–14", "Sum of 2015–19", "2020–24")
    gaps = (sums["provinces"] / sums["nation"] - 1).xs(2050, level="year")
    return (
        table(("Error in spending", *headers, "Fitted to 2019: 2020–24", "Naive rule"), rows)
        + "\n\nIn 2050 the provinces' sum differs from the national run by "
        + ", ".join(f"{percent(gaps[name], signed=True)} in {name}" for name in gaps.index)
        + "."
    )


@block
def transfers() -> str:
    own, by_heads = (read("transfers", "subsidy_by").loc[rule] for rule in ("revenue", "retirees"))

    def cells(row: pd.Series) -> tuple[str, ...]:
        return number(row.simulated / 1e9), number(row.correlation, 2), percent(row.error, 0)

    rows = (
        (f"{one.year:.0f}", number(one.official / 1e9), *map(" / ".join, zip(cells(one), cells(other), strict=True)))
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


def filled(page: Path) -> str:
    return _MARKED.sub(lambda found: f"{found[1]}{BLOCKS[found[2]]()}\n{found[3]}", page.read_text("utf-8"))


if __name__ == "__main__":
    for page in PAGES:
        page.write_bytes(filled(page).encode())
