"""`microsim backtest`."""

from typing import TYPE_CHECKING, Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.calibrate import Targets, with_targets
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words

if TYPE_CHECKING:
    import pandas as pd


_FIRST_JUDGED_YEAR = 2005
_JUDGED = (
    *("workers", "retirees", "expenditure", "contributions", "enterprise_contributions", "public_contributions"),
    *("enterprise_expenditure", "public_expenditure", "enterprise_accounts"),
)
_SPOT_CHECKS = {
    "enterprise_monthly_pension": ",.0f",
    "public_monthly_pension": ",.0f",
    "paying_share": ".1%",
    "retirement_age": ".1f",
}


def backtest(
    scenario: options.ScenarioName = "baseline",
    fit_until: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Refit on figures up to this year, and predict the rest.")
    ] = None,
    targets: Targets = None,
    agents: options.Agents = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Hold the simulated past against the official record."""
    from microsim.files.writing.folder import check_writable

    chosen = with_targets(options.chosen_scenario(scenario, settings, agents=agents, seed=seed), targets)
    folder = options.output_folder(out, f"backtest-{fit_until}" if fit_until else "backtest")
    check_writable(folder, ("backtest.csv", "subsidy.csv"))
    with progress_bar("fitting") as progress:
        answer = microsim.backtest(chosen, fit_until=fit_until, threads=threads, progress=progress)
    answer.save(folder, chart_formats=chart_formats or ())
    say_notes(answer.notes)
    _show_errors(answer.tables["backtest"], answer.summary["fitted_until"], chosen.run.base_year)
    _show_subsidy(answer.tables["subsidy"])
    say_folder(folder)


def _show_errors(table: "pd.DataFrame", fit_until: int, base_year: int) -> None:
    from microsim.analysis.calibration.backtest import error_summary

    rows = []
    for series in _JUDGED:
        known = table[(table["series"] == series) & table["official"].notna() & (table["year"] >= _FIRST_JUDGED_YEAR)]
        for use, years in known.groupby("use", sort=False)["year"]:
            if summary := error_summary(table, series, years.min(), years.max()):
                use_text = words(f"use_{use}")
                span, (mean, worst, year) = f"{years.min()}-{years.max()}", summary
                rows.append(
                    (series, span, use_text, f"{mean:.1%}", words("error_in", error=f"{worst:+.1%}", year=year))
                )
    show_table(
        words("backtest_caption"),
        (words("series"), words("years"), words("use"), words("mean_absolute_error"), words("worst")),
        rows,
    )
    if fit_until < base_year:
        later = table[(table["series"] == "expenditure") & (table["year"] > fit_until)]
        errors = (f"{year} {error:+.1%}" for year, error in zip(later["year"], later["error"], strict=True))
        say(words("predicted", errors=", ".join(errors)) + "\n")
    rows = []
    for series, style in _SPOT_CHECKS.items():
        for _, row in table[(table["series"] == series) & table["official"].notna()].tail(1).iterrows():
            figures = format(row["official"], style), format(row["simulated"], style)
            rows.append((words(f"series_{series}"), str(row["year"]), words(f"use_{row['use']}"), *figures))
    show_table("", ("", words("year"), words("use"), words("official"), words("simulated")), rows)


def _show_subsidy(subsidy: "pd.DataFrame") -> None:
    shares = [f"{part}_share_of_{whole}" for whole in ("revenue", "gdp") for part in ("implied", "official")]
    shown = subsidy[(subsidy["year"] % 5 == 0) & (subsidy["year"] >= _FIRST_JUDGED_YEAR) | (subsidy["year"] >= 2016)]
    show_table(
        words("subsidy_caption"),
        (words("year"), words("implied_of_revenue"), words("official"), words("implied_of_gdp"), words("official")),
        [
            (
                str(year),
                *(
                    "" if share != share else f"{share:.1%}" if at < 2 else f"{share:.2%}"
                    for at, share in enumerate(row)
                ),
            )
            for year, row in zip(shown["year"], shown[shares].to_numpy(), strict=True)
        ],
    )
