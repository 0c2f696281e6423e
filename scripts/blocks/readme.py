"""Write the READMEs' headline figures, in both languages."""

from collections.abc import Callable, Sequence

from blocks.common import block, points, read, table, year
from microsim.report.kit.units import percent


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
