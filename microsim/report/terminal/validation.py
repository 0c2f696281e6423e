"""Print the results of `calibrate`, `backtest`, `hindcast` and `replicate`."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import get_args

import pandas as pd

from microsim.analysis.calibration.backtest import error_summary
from microsim.analysis.calibration.fitting import Fit
from microsim.analysis.papers.scorecard import AGENT_CHECK, Status
from microsim.analysis.stochastic.hindcast import NAIVE_TREND_YEARS
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table

Tables = Mapping[str, pd.DataFrame]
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


def show_fit(fit: Fit, notes: Iterable[str], lang: str) -> None:
    words, rows = Words(lang, "terminal"), []
    say_notes(notes, lang)
    for key, low, high, value in fit.table()[["key", "low", "high", "value"]].itertuples(index=False):
        in_other_fits = words("from_to", low=f"{fit.fits[key].min():.3f}", high=f"{fit.fits[key].max():.3f}")
        rows.append((key, f"{value:g}", words("from_to", low=f"{low:g}", high=f"{high:g}"), in_other_fits))
    title = words("fit_caption", parameters=len(rows), figures=len(fit.simulated), misfit=f"{fit.misfit:.1f}")
    headers = (words("parameter"), words("value"), words("bounds"), words("in_other_fits", count=len(fit.fits)))
    show_table(title, headers, rows)
    say(words("on_bound", keys=", ".join(fit.on_bound) or words("none")))
    say(words("unsettled", keys=", ".join(fit.unsettled) or words("none")))
    for one, other, correlation in fit.tied:
        say(words("tied", one=one, other=other, correlation=f"{correlation:+.2f}"))


def show_backtest(tables: Tables, fitted_until: int, base_year: int, notes: Iterable[str], lang: str) -> None:
    words, table = Words(lang, "terminal"), tables["backtest"]
    say_notes(notes, lang)
    _show_errors(table, words)
    if fitted_until < base_year:
        later = table[(table["series"] == "expenditure") & (table["year"] > fitted_until)]
        say(words("predicted", errors=", ".join(f"{row.year} {row.error:+.1%}" for row in later.itertuples())) + "\n")
    rows = []
    for series, style in _SPOT_CHECKS.items():
        for row in table[(table["series"] == series) & table["official"].notna()].tail(1).itertuples():
            figures = format(row.official, style), format(row.simulated, style)
            rows.append((words(f"series_{series}"), str(row.year), words(f"use_{row.use}"), *figures))
    show_table("", ("", words("year"), words("use"), words("official"), words("simulated")), rows)
    _show_subsidy(tables["subsidy"], words)


def _show_errors(table: pd.DataFrame, words: Words) -> None:
    rows = []
    for series in _JUDGED:
        known = table[(table["series"] == series) & table["official"].notna() & (table["year"] >= _FIRST_JUDGED_YEAR)]
        for use, years in known.groupby("use", sort=False)["year"]:
            if errors := error_summary(table, series, years.min(), years.max()):
                mean, worst, year = errors
                worst_text = words("error_in", error=f"{worst:+.1%}", year=year)
                rows.append((series, f"{years.min()}-{years.max()}", words(f"use_{use}"), f"{mean:.1%}", worst_text))
    headers = (words("series"), words("years"), words("use"), words("mean_absolute_error"), words("worst"))
    show_table(words("backtest_caption"), headers, rows)


def _show_subsidy(subsidy: pd.DataFrame, words: Words) -> None:
    shown = subsidy[(subsidy["year"] % 5 == 0) & (subsidy["year"] >= _FIRST_JUDGED_YEAR) | (subsidy["year"] >= 2016)]
    headers, columns = [words("year")], [shown["year"].astype(str)]
    for whole, style in (("revenue", "{:.1%}"), ("gdp", "{:.2%}")):
        headers += [words(f"implied_of_{whole}"), words("official")]
        for source in ("implied", "official"):
            columns.append(shown[f"{source}_share_of_{whole}"].map(style.format, na_action="ignore").fillna(""))
    show_table(words("subsidy_caption"), headers, zip(*columns, strict=True))


def show_hindcast(tables: Tables, notes: Iterable[str], lang: str) -> None:
    words, overall = Words(lang, "terminal"), tables["scores"].query("base_year == 'all'").set_index("series")
    years = ", ".join(map(str, tables["hindcast"]["base_year"].unique()))
    shares = overall[["mean_absolute_error", "naive_mean_absolute_error", "mean_error", "share_in_band"]]
    rows = [
        (words(name), str(overall["figures"][name]), f"{model:.1%}", f"{naive:.1%}", f"{mean:+.1%}", f"{in_band:.0%}")
        for name, model, naive, mean, in_band in shares.itertuples()
    ]
    headers = ("", *map(words, ("figures", "mean_absolute_error", "naive_error", "mean_error", "in_band")))
    show_table(words("hindcast_caption", years=years), headers, rows)
    beats = overall["mean_absolute_error"] < overall["naive_mean_absolute_error"]
    for verdict, series in (("beats", overall.index[beats]), ("does_not_beat", overall.index[~beats])):
        if len(series):
            say(words(verdict, series=words("item_gap").join(map(words, series)).lower()))
    say(words("naive_meaning", years=NAIVE_TREND_YEARS))
    say_notes(notes, lang)


def show_replication(table: pd.DataFrame, notes: Iterable[str], lang: str) -> None:
    """Count each paper's figures by their status. For a single paper, list every figure first."""
    words = Words(lang, "terminal")
    if table["paper"].nunique() == 1:
        rows = [
            (row.item, *map(_figure, (row.printed, row.computed, row.agents)), words(f"status_{row.status}").lower())
            for row in table.itertuples()
        ]
        headers = (words("item"), words("printed"), words("computed"), words("agents"), words("status"))
        show_table(words("rows_caption"), headers, rows)
    statuses, counts = [status for status in get_args(Status) if (table["status"] == status).any()], []
    for paper, own in table.groupby("paper", sort=False):
        is_check = own["item"].str.startswith(AGENT_CHECK)
        figures, checks = Counter(own["status"][~is_check]), own["status"][is_check] == "reproduced"
        agreeing = words("count_of", count=checks.sum(), total=len(checks)) if len(checks) else "-"
        counts.append((paper, *(str(figures[status]) for status in statuses), agreeing))
    show_table("", (words("paper"), *(words(f"status_{status}") for status in statuses), words("agents_agree")), counts)
    say_notes(notes, lang)


def _figure(value: float) -> str:
    if math.isnan(value):
        return "-"
    for size, unit in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if abs(value) >= size:
            return f"{value / size:,.5g} {unit}"
    return f"{value:.4g}" if abs(value) < 1e4 else f"{value:,.0f}"
