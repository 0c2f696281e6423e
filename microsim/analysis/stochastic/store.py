"""Keep finished futures on disk. SQLite commits each one whole, so a killed run loses only unfinished ones."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from microsim.analysis.stochastic.design import Draw
from microsim.analysis.stochastic.future import Outcome
from microsim.files.writing.atomic import made_folder, write_errors_explained
from microsim.runs.fingerprint import differences
from microsim.support.errors import InputError
from microsim.support.vocabulary import Floats

STORE_FILE = "futures.sqlite"
_APPLICATION_ID = 0x4D534631  # "MSF1": marks the file as ours, and its layout
_CELL = np.dtype("<f8")

Key = tuple[int, Draw]  # the scenario's position, and the draw


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def __contains__(self, key: Key) -> bool:
        return self._row("1", key) is not None

    def add(self, key: Key, outcome: Outcome) -> None:
        layout, cells = json.dumps([outcome.years, outcome.series]), outcome.cells.astype(_CELL).tobytes()
        row = json.dumps(key), json.dumps(outcome.measures), layout, cells
        self._connection.execute("INSERT INTO futures VALUES (?, ?, ?, ?)", row)

    def measures(self, key: Key) -> dict[str, float]:
        return json.loads(self._row("measures", key)[0])

    def layout(self, key: Key) -> tuple[list[int], list[str]]:
        """Return the years and the names of the series."""
        return json.loads(self._row("layout", key)[0])

    def cells(self, keys: Sequence[Key], span: range) -> Floats:
        """Return the cells in `span` by [key, cell]. A future's cells run through the years of each series in turn."""
        stretch = f"substr(cells, {span.start * _CELL.itemsize + 1}, {len(span) * _CELL.itemsize})"
        cells = np.empty((len(keys), len(span)))
        for at, key in enumerate(keys):
            cells[at] = np.frombuffer(self._row(stretch, key)[0], _CELL)
        return cells

    def _row(self, columns: str, key: Key) -> tuple:
        return self._connection.execute(f"SELECT {columns} FROM futures WHERE key = ?", [json.dumps(key)]).fetchone()


@contextmanager
def opened_store(folder: Path, inputs: dict[str, str]) -> Iterator[Store]:
    """Open the folder's store if it was made from these inputs, or create one. A store that stays empty is removed."""
    path, is_empty = folder / STORE_FILE, False
    with write_errors_explained(folder), made_folder(folder):
        try:
            with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
                _claim(connection, path, inputs)
                try:
                    yield Store(connection)
                finally:
                    is_empty = not _has_futures(connection)
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InputError(f"{folder}: another run is using it. Wait for that, or use another folder.") from None
            raise InputError(f"{path}: cannot keep the futures: {error}. Use another folder.") from None
        finally:
            if is_empty:
                path.unlink()


def other_inputs(folder: Path, unlike: str) -> InputError:
    return InputError(
        f"{folder}: it holds results made from other inputs, and nothing was changed. What differs: {unlike}. Use "
        "another folder, or remove this one."
    )


def _claim(connection: sqlite3.Connection, path: Path, inputs: dict[str, str]) -> None:
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # held until the process ends, however it ends
    connection.execute("BEGIN EXCLUSIVE")
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        if path.stat().st_size:
            raise InputError(f"{path}: this file is not a store of futures. Move it away, or use another folder.")
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute("CREATE TABLE inputs (name TEXT PRIMARY KEY, value TEXT)")
        connection.execute("CREATE TABLE futures (key TEXT PRIMARY KEY, measures TEXT, layout TEXT, cells BLOB)")
    if not _has_futures(connection):
        connection.execute("DELETE FROM inputs")
        connection.executemany("INSERT INTO inputs VALUES (?, ?)", inputs.items())
    elif unlike := differences(dict(connection.execute("SELECT name, value FROM inputs")), inputs):
        raise other_inputs(path.parent, unlike)
    connection.execute("COMMIT")


def _has_futures(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM futures LIMIT 1").fetchone() is not None
