"""Read the figures that a calibration aims at."""

import numpy as np
import pandas as pd

from microsim.files.reader.dates import ABSENT, read_years, year_column
from microsim.files.reader.findings import Loaded
from microsim.files.reader.headers import Column, Layout, title_units
from microsim.files.reader.labels import read_labels, read_names
from microsim.files.reader.numbers import read_numbers, stated_unit
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import distinct, is_blank, map_cells, plain
from microsim.files.reader.table import FilePath, Table, read_table
from microsim.files.reader.units import parse_unit
from microsim.support.vocabulary import Floats

# Status and weight have a prefix, so that read.columns.weight for a members file does not affect this table.
LAYOUT = Layout(
    (
        Column("series", "indicator 指标 序列", required=True),
        year_column(required=True),
        Column("value", "数值 值 目标值", "", required=True),
        Column("unit", "units 单位"),
        Column("target_status", "status 状态"),
        Column("target_weight", "weight 权重", ""),
    ),
    record_columns=("year",),
)
_STATUSES = {"checked": "已核实 已核对", "unchecked": "未核实 未核对", "estimate": "estimated 估计 估算"}


def read_targets(path: FilePath, options: ReadOptions) -> Loaded:
    """Return the columns series, year, value (persons, yuan or a fraction), status and weight, in file order."""
    table = read_table(path, LAYOUT, options)
    table.require("value")
    status = read_labels(table, "target_status", _STATUSES)
    weight = read_numbers(table, "target_weight")
    frame = pd.DataFrame(
        {
            "series": read_names(table, "series").map(lambda name: "_".join(plain(name).split())),
            "year": read_years(table),
            "value": _values(table),
            "status": np.where(status == ABSENT, "unchecked", np.array(list(_STATUSES))[status]),
            "weight": np.where(np.isnan(weight), 1.0, weight),
        }
    )
    table.findings.raise_errors()
    table.reject_repeats(frame.groupby(["series", "year"]).ngroup().to_numpy(), "year", "series and year")
    table.findings.raise_errors()
    if unmarked := (status == ABSENT).sum():
        table.findings.note(f"{unmarked:,} figures have no status, and count as unchecked")
    if "target_weight" in table and (unweighted := np.isnan(weight).sum()):
        table.findings.note(f"{unweighted:,} figures have no weight, and were given 1")
    return table.loaded(frame)


def _values(table: Table) -> Floats:
    """Read the values, converting each row from its own unit."""
    cells = table.cells("unit")
    unknown = map_cells(lambda unit: parse_unit(unit) is None, cells)
    table.reject(unknown & ~is_blank(cells), "unit", "is not a known unit, such as persons, 10k persons, 亿元 or %.")
    if common := stated_unit(table, "value"):
        differs = map_cells(lambda unit: parse_unit(unit) != parse_unit(common), cells)
        table.reject(differs & ~unknown, "unit", f"is not the unit that the header gives, '{common}'.")
    titled = set(title_units(table.titles, table.headings["value"].position))
    if len(titled) > 1 and not common:
        table.reject(is_blank(cells), "unit", "gives no unit, and the title names several.")
    values = np.full(len(table), np.nan)
    units, places = distinct(cells)
    for at, unit in enumerate(units):
        unit = unit if parse_unit(unit) else min(titled, default="")
        values[places == at] = read_numbers(table.where(places == at), "value", low=-np.inf, unit=unit)
    return values
