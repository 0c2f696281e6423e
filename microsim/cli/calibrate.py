"""`microsim calibrate` and `microsim backtest`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words
from microsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from microsim.calibration.fitting import Fit
    from microsim.scenario.schema import Scenario

Targets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit in place of the official ones.")]
AddedTargets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit beside the official ones.")]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="KEY=LOW:HIGH", help="Fit this key too; KEY@2015 from then. May be repeated."),
]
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


def calibrate(
    scenario: options.ScenarioName = "baseline",
    targets: Targets = None,
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members [400000].")] = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Also replace the parameter files that the baseline reads.")
    ] = False,
    out: options.Out = None,
    add_targets: AddedTargets = None,
    parameters: Parameters = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Fit the model's parameters to the official record, and find other fits that are as good."""
    from microsim.api.validation import Calibrated
    from microsim.calibration import files
    from microsim.outputs.folder import check_writable
    from microsim.scenario.loading import FITTED_FILE

    given = options.assignments("--parameter", parameters, "careers.keep_paying_share=0.3:0.9")
    bounds = {key: options.parsed_range(ends, "--parameter") for key, ends in given}
    if bounds and update_baseline:
        raise InputError("--update-baseline: the baseline's fit has only the usual parameters. Leave --parameter out.")
    chosen = _with_targets(options.chosen_scenario(scenario, settings, agents=agents, seed=seed), targets)
    folder = options.output_folder(out, "calibration")
    check_writable(folder, (FITTED_FILE.name, files.FITS_FILE.name, "targets.csv", "parameters.csv", "scenario.toml"))
    with progress_bar("fitting") as progress:
        answer = microsim.calibrate(
            chosen, add_targets=add_targets, parameters=bounds, threads=threads, progress=progress
        )
    answer.save(folder, chart_formats=chart_formats or ())
    assert isinstance(answer, Calibrated)
    fit = answer._fit
    say_notes(answer.notes)
    _show_fit(fit, len(answer.tables["targets"]))
    if files.fitted_toml(fit) == FITTED_FILE.read_text(encoding="utf-8"):
        say(words("same_fit"))
    elif not update_baseline:
        say(words("other_fit", file=folder / FITTED_FILE.name))
    if update_baseline:
        files.write_fit(fit, FITTED_FILE.parent)
        say(words("baseline_updated"))
    say_folder(folder)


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
    from microsim.outputs.folder import check_writable

    chosen = _with_targets(options.chosen_scenario(scenario, settings, agents=agents, seed=seed), targets)
    folder = options.output_folder(out, f"backtest-{fit_until}" if fit_until else "backtest")
    check_writable(folder, ("backtest.csv", "subsidy.csv"))
    with progress_bar("fitting") as progress:
        answer = microsim.backtest(chosen, fit_until=fit_until, threads=threads, progress=progress)
    answer.save(folder, chart_formats=chart_formats or ())
    say_notes(answer.notes)
    _show_errors(answer.tables["backtest"], answer.summary["fitted_until"], chosen.run.base_year)
    _show_subsidy(answer.tables["subsidy"])
    say_folder(folder)


def _with_targets(scenario: "Scenario", targets: Path | None) -> "Scenario":
    from microsim.scenario.loading import changed

    return changed(scenario, {"history.targets_file": targets}, "--targets") if targets else scenario


def _show_fit(fit: "Fit", target_count: int) -> None:
    rows = [
        (
            p.key,
            f"{value:g}",
            words("from_to", low=f"{p.low:g}", high=f"{p.high:g}"),
            words("from_to", low=f"{fit.fits[p.key].min():.3f}", high=f"{fit.fits[p.key].max():.3f}"),
        )
        for p, value in zip(fit.parameters, fit.values, strict=True)
    ]
    title = words("fit_caption", parameters=len(fit.parameters), figures=target_count, misfit=f"{fit.misfit:.1f}")
    show_table(
        title, (words("parameter"), words("value"), words("bounds"), words("in_other_fits", count=len(fit.fits))), rows
    )
    say(words("on_bound", keys=", ".join(fit.on_bound) or words("none")))
    say(words("unsettled", keys=", ".join(fit.unsettled) or words("none")))
    for one, other, correlation in fit.tied:
        say(words("tied", one=one, other=other, correlation=f"{correlation:+.2f}"))


def _show_errors(table: "pd.DataFrame", fit_until: int, base_year: int) -> None:
    from microsim.calibration.backtest import error_summary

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
