"""Write the manual's tables on the fit, the hindcast and the bridge to CASS's projection."""

import pandas as pd

from blocks.common import block, read, table, year
from microsim.analysis.calibration.files import shipped_fits
from microsim.analysis.calibration.parameters import PARAMETERS
from microsim.report.kit.units import number, percent
from microsim.support.paths import DATA_DIR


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
        worst, years = own.loc[own.error.abs().idxmax()], "–".join(dict.fromkeys(map(str, own.year.iloc[[0, -1]])))
        cells = (
            years,
            str(len(own)),
            percent(own.error.abs().mean()),
            f"{percent(worst.error, 1, True)} in {worst.year}",
        )
        return f"`{series}`", "fitted" if use == "fitted" else "not fitted", *cells

    errors = read("backtest").query("series != 'average_pension' and (series != 'implied_subsidy' or use == 'check')")
    rows = (row(*key, own) for key, own in errors.groupby(["series", "use"], sort=False))  # type: ignore[misc]
    return table(("Series", "Use", "Years", "Figures", "Mean absolute error", "Worst"), rows)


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
