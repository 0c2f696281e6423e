"""`microsim calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words
from microsim.support.errors import InputError

if TYPE_CHECKING:
    from microsim.analysis.calibration.fitting import Fit
    from microsim.scenario.schema import Scenario

Targets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit in place of the official ones.")]
AddedTargets = Annotated[Path | None, typer.Option(metavar="FILE", help="Figures to fit beside the official ones.")]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="KEY=LOW:HIGH", help="Fit this key too; KEY@2015 from then. May be repeated."),
]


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
    from microsim.analysis.calibration import files
    from microsim.api.validation import Calibrated
    from microsim.files.writing.folder import check_writable
    from microsim.scenario.loading import FITTED_FILE

    given = options.assignments("--parameter", parameters, "careers.keep_paying_share=0.3:0.9")
    bounds = {key: options.parsed_range(ends, "--parameter") for key, ends in given}
    if bounds and update_baseline:
        raise InputError("--update-baseline: the baseline's fit has only the usual parameters. Leave --parameter out.")
    chosen = with_targets(options.chosen_scenario(scenario, settings, agents=agents, seed=seed), targets)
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


def with_targets(scenario: "Scenario", targets: Path | None) -> "Scenario":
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
