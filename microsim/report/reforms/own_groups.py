"""Chart winners and losers by the groups that a user asks for."""

import math

import numpy as np
import pandas as pd

from microsim.report.kit.column_chart import column_axes, finished, zero_line
from microsim.report.kit.style import COLOURS, Chart, chart_style
from microsim.report.kit.units import money_label, money_unit
from microsim.report.reforms.charts import FEWEST_AGENTS, drawable
from microsim.report.reforms.text import group_labels
from microsim.support.i18n import Words

_MOST_TICK_CHARACTERS, _MOST_LEGEND_CHARACTERS = 40, 18


@chart_style()
def groups_chart(groups: pd.DataFrame, by: list[str], number: int, base_year: int, words: Words) -> Chart | None:
    """Put the grouping with most values on the axis, and the rest in the legend. Return None if they don't fit."""
    rows = drawable(groups)[[*by, "agents", "net_change", "net_change_error"]]
    across = max(reversed(by), key=lambda name: rows[name].nunique())
    others = [name for name in by if name != across and rows[name].nunique() > 1]
    series = group_labels(rows, others, words)
    if not 0 < series.nunique() <= len(COLOURS):
        return None
    unit, axes = money_unit(rows["net_change"].abs().max(), words.lang), column_axes()
    ticks = rows[across].cat.remove_unused_categories()
    width = 0.8 / series.nunique()
    for at, (label, bars) in enumerate(rows.groupby(series, sort=False)):
        places = ticks.cat.codes[bars.index] - 0.4 + (at + 0.5) * width
        heights, errors = bars["net_change"] / unit.size, 2 * bars["net_change_error"] / unit.size
        axes.bar(places, heights, width, yerr=errors, error_kw={"linewidth": 0.8}, label=label or None)
    zero_line(axes)
    names = [words(name) if across == "sex" else name for name in ticks.cat.categories]
    step = math.ceil(sum(len(name) + 2 for name in names) / _MOST_TICK_CHARACTERS)
    axes.set_xticks(np.arange(len(names))[::step], names[::step])
    axes.set_xlabel(words(f"by_{across}") if f"by_{across}" in words else across)
    fixed = group_labels(rows, [name for name in by if name not in (across, *others)], words).iloc[0]
    title = words("groups_chart") + (f" ({fixed})" if fixed else "")
    note = words.sentences(words("groups_note"), words("few_agents", agents=FEWEST_AGENTS))
    columns = 2 if series.str.len().max() <= _MOST_LEGEND_CHARACTERS else 1
    data = rows.assign(**{name: rows[name] / unit.size for name in ("net_change", "net_change_error")})
    return finished(axes, f"groups-{number}", title, money_label(unit, words, base_year), data, note, columns)
