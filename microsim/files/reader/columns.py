"""Decide which of a file's columns to use, and refuse a file whose columns are missing or unclear."""

import difflib
import re
from collections.abc import Iterable, Mapping

from microsim.files.reader.choices import choose
from microsim.files.reader.findings import Findings, listed, option
from microsim.files.reader.headers import Heading, Layout
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import key, plain, quoted
from microsim.support.errors import InputError


def is_skipped(heading: Heading, options: ReadOptions) -> bool:
    skipped = set(map(plain, options.skip)) - {""}
    return bool(heading.text) and (plain(heading.text) in skipped or plain(heading.group) in skipped)


def skip_option(text: str, options: ReadOptions) -> str:
    return option("skip", *options.skip, text)


def used_headings(
    headings: list[Heading], layout: Layout, options: ReadOptions, findings: Findings
) -> dict[str, Heading]:
    """Return the best heading for each recognised column, by column name and in the file's order."""
    rivals: dict[str, list[Heading]] = {}
    for heading in sorted(headings, key=lambda heading: heading.rank):
        if heading.column and not is_skipped(heading, options):
            own = rivals.setdefault(heading.column.name, [])
            if not own or own[0].rank == heading.rank:
                own.append(heading)
    used = {name: _one_of(name, own, layout, options, findings) for name, own in rivals.items()}
    return dict(sorted(used.items(), key=lambda item: item[1].position))


def _one_of(name: str, rivals: list[Heading], layout: Layout, options: ReadOptions, findings: Findings) -> Heading:
    groups = [heading.group for heading in rivals]
    if len(rivals) > 1 and all(groups) and len(set(groups)) > 1:
        chosen = choose(list(dict.fromkeys(groups)), "table", options.table, findings, usual=layout.usual_table)
        findings.note(f"took the table {quoted(chosen[0])}")
        rivals = [heading for heading in rivals if heading.group in chosen]
    first, *others = rivals
    if others:
        choice = f", or choose, as in {option(f'columns.{name}', first.text)}" if first.text != others[0].text else ""
        raise findings.refusal(
            f"columns {first.position + 1} ({quoted(first.text)}) and {others[0].position + 1} "
            f"({quoted(others[0].text)}) both give {name}. Remove one{choice}."
        )
    return first


def refuse_missing(
    names: Iterable[str], unused: list[Heading], layout: Layout, options: ReadOptions, place: str
) -> None:
    lines, texts = [], [heading.text for heading in unused if heading.text]
    clues = {column.name: column.clue for column in layout.columns if column.clue}
    for name in names:
        wanted = options.columns.get(name, name)
        near = [text for text in texts if name in clues and re.search(clues[name], key(text))]
        near += difflib.get_close_matches(wanted, texts, n=1, cutoff=0.8)
        advice = option(f"columns.{name}", near[0] if near else "HEADER")
        lines.append(f"{place}: there is no column '{wanted}'. If it has another name, use {advice}.")
    if lines:
        if texts:
            lines.append(f"Headers that were not recognised: {listed(map(quoted, texts), 20)}.")
        raise InputError("\n".join(lines))


def refuse_lookalikes(
    used: Mapping[str, Heading], unused: list[Heading], layout: Layout, options: ReadOptions, findings: Findings
) -> None:
    """Refuse an unknown header that resembles an optional column, since ignoring it could change the result."""
    absent = [column for column in layout.columns if column.clue and column.name not in (*used, *options.fill)]
    for column in absent:
        for heading in unused:
            if not heading.column and re.search(column.clue, key(heading.text)):
                raise findings.refusal(
                    f"column {quoted(heading.text)} is not known, but looks like {column.name}, which changes the "
                    f"result. If it is that, use {option(f'columns.{column.name}', heading.text)}; to leave it out, "
                    f"{skip_option(heading.text, options)}."
                )
