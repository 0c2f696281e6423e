"""`microsim hindcast`."""

from typing import Annotated

import typer

import microsim
from microsim.cli import options
from microsim.cli.printing import progress_bar, say, say_folder, say_notes, show_table, words

BaseYears = Annotated[
    list[int] | None,
    typer.Option("--base-year", metavar="YEAR", help="Project from it; may be repeated [2010, 2013, ... 2022]."),
]


def hindcast(
    scenario: options.ScenarioName = "baseline",
    base_years: BaseYears = None,
    runs: Annotated[int | None, typer.Option(metavar="N", help="Futures behind each 80% band [120].")] = None,
    agents: Annotated[int | None, typer.Option(metavar="N", help="Simulated members [100000].")] = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    settings: options.Settings = None,
    out: options.Out = None,
    chart_formats: options.ChartFormats = None,
    lang: options.Lang = "en",
) -> None:
    """Project from past years with only the headcounts and money known then, and score that beside a naive rule."""
    from microsim.analysis.stochastic import hindcast as experiment
    from microsim.files.writing.folder import check_writable

    chosen = options.chosen_scenario(scenario, settings, agents=agents, seed=seed)
    folder = options.output_folder(out, "hindcast")
    check_writable(folder, experiment.HINDCAST_FILES)
    with progress_bar("fitting") as progress:
        done = microsim.hindcast(
            chosen,
            base_years=base_years or experiment.BASE_YEARS,
            runs=experiment.HINDCAST_RUNS if runs is None else runs,
            threads=threads,
            progress=progress,
        )
        done.save(folder, chart_formats=chart_formats or ())
    overall = done.tables["scores"].query("base_year == 'all'").set_index("series")
    years = done.tables["hindcast"]["base_year"].unique()
    shares = overall[["mean_absolute_error", "naive_mean_absolute_error", "mean_error", "share_in_band"]]
    show_table(
        words("hindcast_caption", years=", ".join(map(str, years))),
        (
            "",
            words("figures"),
            words("mean_absolute_error"),
            words("naive_error"),
            words("mean_error"),
            words("in_band"),
        ),
        [
            (words(name), str(overall["figures"][name]), f"{own:.1%}", f"{naive:.1%}", f"{mean:+.1%}", f"{held:.0%}")
            for name, own, naive, mean, held in shares.itertuples()
        ],
    )
    beats = overall["mean_absolute_error"] < overall["naive_mean_absolute_error"]
    for verdict, series in (("beats", overall.index[beats]), ("does_not_beat", overall.index[~beats])):
        if len(series):
            say(words(verdict, series=words("item_gap").join(map(words, series)).lower()))
    say(words("naive_meaning", years=experiment.NAIVE_TREND_YEARS))
    say_notes(done.notes)
    say_folder(folder)
