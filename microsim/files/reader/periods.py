"""Check whether amounts are monthly or yearly, by comparing them with the official average wage."""

import numpy as np

from microsim.files.reader.findings import option
from microsim.files.reader.numbers import states_period
from microsim.files.reader.table import Table
from microsim.files.shipped.national import official
from microsim.support.vocabulary import Floats, Integers

AVERAGE_WAGE_RANGE = (0.3, 3.5)  # Multiples of the national wage that cover every province and kind of employer.
_LATER_GROWTH = 1.04  # A rough rate is enough, since the aim is to detect a factor of twelve.


def official_monthly_wage(years: Integers | int) -> Floats:
    known = official("wage_urban_nonprivate").combine_first(official("wage_staff_and_workers"))
    within = np.exp(np.interp(years, known.index, np.log(known)))
    return within * _LATER_GROWTH ** np.maximum(np.asarray(years) - known.index[-1], 0) / 12


def period_factor(
    table: Table, name: str, multiple: float, plausible: tuple[float, float], yardstick: str, decisive: bool = False
) -> float:
    """Return the factor (1, 12 or 1/12) that corrects a column which, as read, is `multiple` times `yardstick`.

    A period that the file states is kept, with a warning if the other would fit better. If the file states none and
    only the other period is `plausible`, the column is converted when `decisive` is true, and refused otherwise.
    """
    if name not in table or name in table.options.units or not np.isfinite(multiple):
        return 1.0
    low, high = plausible
    is_monthly = table.headings[name].wanted_unit.endswith("month")
    usual, other = ("month", "year") if is_monthly else ("year", "month")
    factors = (1 / 12, 12) if states_period(table, name) else (1 / 12 if is_monthly else 12,)
    fitting = [factor for factor in factors if low <= multiple * factor <= high]
    if low <= multiple <= high or not fitting:
        return 1.0
    seen = f"column {table.header(name)} would be {multiple:.2g} times {yardstick}"
    if states_period(table, name):
        advice = option(f"units.{name}", "yuan/year" if fitting[0] < 1 else "yuan/month")
        table.findings.note(f"warning: {seen}. If its header is wrong, use {advice}")
        return 1.0
    as_other, as_usual = (option(f"units.{name}", f"yuan/{period}") for period in (other, usual))
    if not decisive:
        raise table.findings.refusal(
            f"{seen} if it were for a {usual}, and it does not say. If it is for a {other}, use {as_other}; "
            f"if not, {as_usual}."
        )
    table.findings.note(
        f"{seen} if it were for a {usual}, so it was read as for a {other}; to overrule that, {as_usual}"
    )
    table.units[name] = f"yuan/{other}"
    return fitting[0]


def positive_median(values: Floats) -> float:
    """Return the median of the values above zero, or NaN if there are none."""
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else np.nan
