"""Time the reading of a million members in each format, beside pandas' time for the same file.

python benchmarks/reading.py [ROWS]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import microsim
from microsim.files.inputs.members import read_members
from microsim.files.reader.options import ReadOptions


def members(rows: int) -> pd.DataFrame:
    exported = microsim.run(agents=20_000, until=2025, distribution=False, export=["members"]).exports["members"]
    table = exported.iloc[np.arange(rows) % len(exported), :12].reset_index(drop=True)
    money = ["account_balance", "monthly_wage", "monthly_pension"]
    table[money] *= np.random.default_rng(0).uniform(0.9, 1.1, (rows, 1))
    return table.assign(id=[f"A{row:07}" for row in range(rows)]).round(2)


def seconds(read: Callable[[], object]) -> float:
    start = time.perf_counter()
    read()
    return time.perf_counter() - start


def main(rows: int = 1_000_000) -> None:
    table = members(rows)
    chinese = table.assign(birth=table.birth.str.replace("-", "年") + "月")
    formats = {
        "utf8.csv": (partial(table.to_csv, index=False), pd.read_csv),
        "gbk.csv": (partial(chinese.to_csv, index=False, encoding="gbk"), partial(pd.read_csv, encoding="gbk")),
        "members.parquet": (table.to_parquet, pd.read_parquet),
        "members.dta": (partial(table.to_stata, write_index=False), pd.read_stata),
        "members.xlsx": (partial(table.to_excel, index=False), partial(pd.read_excel, engine="calamine")),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, read_bare) in formats.items():
            write(path := Path(folder, name))
            ours, bare = seconds(partial(read_members, path, ReadOptions(), 2025)), seconds(partial(read_bare, path))
            print(f"{name:16} {ours:5.1f} s, {ours / bare:4.1f} times pandas' {bare:.1f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
