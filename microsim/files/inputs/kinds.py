"""Recognise which kind of table a file holds, and read it as that kind."""

import re
from collections.abc import Callable
from typing import NamedTuple

from microsim.files.inputs import career, life_table, members, population, returns, targets, wage_path
from microsim.files.reader.findings import Loaded
from microsim.files.reader.headers import Layout
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import plain
from microsim.files.reader.table import FilePath, header_of
from microsim.support.errors import InputError, suggestion


class Kind(NamedTuple):
    layout: Layout
    read: Callable[[FilePath, ReadOptions], Loaded]
    title_words: str  # A regular expression for titles that suggest this kind.


# Kinds that match equally well are tried in this order. Returns come last, since almost any table could be one.
KINDS = {
    "members": Kind(members.LAYOUT, members.read_members, "花名册|名单|roster"),
    "wages": Kind(wage_path.LAYOUT, wage_path.read_wage_path, "平均工资|average wage"),
    "career": Kind(career.LAYOUT, career.read_career, "缴费(明细|记录|证明)|对账单"),
    "life-table": Kind(
        life_table.LAYOUT, life_table.read_life_table_of_any_sex, "生命表|死亡|life table|mortality|death"
    ),
    "population": Kind(population.LAYOUT, population.read_population, "(?<!死亡)人口|population"),
    "targets": Kind(targets.LAYOUT, targets.read_targets, "target"),
    "returns": Kind(returns.LAYOUT, returns.read_returns, "收益|净值|return|price"),
}


def read_any(path: FilePath, options: ReadOptions, kind: str | None, base_year: int) -> tuple[str, Loaded]:
    def read(name: str) -> Loaded:
        return members.read_members(path, options, base_year) if name == "members" else KINDS[name].read(path, options)

    if kind is not None:
        if kind not in KINDS:
            raise InputError(f"--kind {kind}: there is no such kind of table. {suggestion(kind, KINDS)}")
        return kind, read(kind)
    errors = {}
    for name in _likeliest(path, options):
        try:
            return name, read(name)
        except InputError as error:
            errors[name] = error
    name, first = next(iter(errors.items()))
    raise InputError(f"{first}\nIt was read as the kind '{name}'. For another, give --kind: {', '.join(KINDS)}.")


def _likeliest(path: FilePath, options: ReadOptions) -> list[str]:
    scores, errors = {}, []
    for name, kind in KINDS.items():
        try:
            header = header_of(path, kind.layout, options)
        except InputError as error:
            errors.append(error)
            continue
        title = plain(" ".join(cell for row in header.titles for cell in row))
        scores[name] = max(header.score[0], 1) + 2 * bool(re.search(kind.title_words, title))
    if not scores:
        raise errors[0]
    best = [name for name, score in scores.items() if score == max(scores.values())]
    return best[::-1] if best[-1] == "returns" else best  # A tie with returns means weak evidence for the others.
