"""Show how an input file would be read."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from microsim.api.answer import Answer, PagelessAnswer
from microsim.files.inputs.kinds import read_any
from microsim.files.inputs.members import members_table
from microsim.files.reader.spelling import without_id_numbers
from microsim.report.terminal.check import show_file
from microsim.scenario.loading import load_scenario, read_options
from microsim.support.groups import SEXES


def check(
    file: str | os.PathLike[str],
    kind: str | None = None,
    changes: Mapping[str, Any] | None = None,
    *,
    rows_shown: int = 3,
) -> Answer:
    """Read a table without running anything. If `kind` is left out, it is recognised from the header.

    `changes` may set read.* keys, and run.base_year for members. The table `columns` has each header with its meaning
    and unit, and `rows` has the whole file as the model would get it. `show()` prints the first `rows_shown` rows.
    """
    options = read_options({key: value for key, value in (changes or {}).items() if key != "run.base_year"})
    kind, loaded = read_any(file, options, kind, load_scenario(changes=changes).run.base_year)
    rows, notes = loaded.frame, list(loaded.notes)
    if kind == "members":
        rows = members_table(rows).assign(id=lambda table: table["id"].map(without_id_numbers))
    elif kind == "returns":
        rows = rows.reset_index(drop=not rows.index.name, allow_duplicates=True)
    elif "sex" in rows:
        rows = rows.assign(sex=np.array(SEXES)[rows["sex"]])
    summary = {"kind": kind, "rows": len(rows)}
    if per_year := getattr(loaded, "periods_per_year", None):
        summary["periods_per_year"] = per_year
    columns = pd.DataFrame(map(asdict, loaded.columns))
    show = partial(show_file, str(file), summary, columns, rows.head(rows_shown), notes)
    return PagelessAnswer({"columns": columns, "rows": rows}, summary, notes=notes, _print=show)
