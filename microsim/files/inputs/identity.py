"""Derive a member's id, sex and birth from an ID number, or from separate columns for year and month."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from microsim.files.reader.spelling import is_blank, matches, narrowed
from microsim.files.reader.table import Table

# A national ID number (GB 11643) has six digits of place, the date of birth, and a serial number that is odd for men.
# Until 1999 it had 15 digits, with no century and no check digit.
_NUMBER = r"'?\d{6}(?:(?:19|20)\d{9}[\dXx]|\d{9})"
_PARTS = r"^'?\d{6}(?P<month>\d{6})\d{4}(?P<serial>\d)[\dXx]$"
_MONTH_ALONE = r"(0?[1-9]|1[0-2])(\.0+|月)?"


def with_identity(table: Table) -> Table:
    table = _with_whole_birth(table)
    is_needed = "id_number" not in table and not ("sex" in table and "birth" in table)
    if is_needed and matches(table.cells("id"), _NUMBER).any():
        table = table.with_cells("id_number", table.cells("id"), table.headings["id"].text)
    if "id_number" not in table:
        return table
    if "id" not in table:
        table = table.with_cells("id", table.cells("id_number"), table.headings["id_number"].text)
    lacking = {name: is_blank(table.cells(name)) for name in ("sex", "birth")}
    return _from_numbers(table, lacking) if any(blank.any() for blank in lacking.values()) else table


def _with_whole_birth(table: Table) -> Table:
    if "birth_year" not in table:
        return table
    births, years = table.cells("birth"), pc.replace_substring_regex(table.cells("birth_year"), r"(\.0+|年)$", "")
    months = pc.replace_substring_regex(births, r"(\.0+|月)$", "")
    joined = pc.if_else(matches(births, _MONTH_ALONE), pc.binary_join_element_wise(years, months, "-"), births)
    whole = pc.if_else(is_blank(years), births, pc.if_else(is_blank(births), years, joined))
    header = " and ".join(table.headings[name].text for name in ("birth_year", "birth") if name in table)
    return table.with_cells("birth", whole, header)


def _from_numbers(table: Table, lacking: dict[str, np.ndarray]) -> Table:
    numbers, header = narrowed(table.cells("id_number")), table.headings["id_number"].text
    is_valid = matches(numbers, _NUMBER)
    cause = "this is not an ID number of 18 or 15 digits, so it gives no sex or birth."
    advice = "Export it again with the column as text."
    faulty = ~is_valid & (lacking["sex"] | lacking["birth"])
    table.findings.add_errors(table.row_numbers[faulty], table.header("id_number"), lambda _: f"{cause} {advice}")
    table.findings.raise_errors()
    numbers = pc.replace_substring_regex(numbers, r"^'?(\d{6})(\d{9})$", r"\119\20")  # Extend 15 digits to 18.
    months, serials = pc.extract_regex(pc.if_else(is_valid, numbers, "0" * 18), _PARTS).flatten()
    own = {"birth": months, "sex": pa.array(np.where(serials.cast(pa.int8()).to_numpy() % 2, "male", "female"))}
    for name, blank in lacking.items():
        if blank.any():
            table.findings.note(f"the {name} of {blank.sum():,} members was read from their ID numbers")
            cells = pc.if_else(blank, own[name], table.cells(name))
            table = table.with_cells(name, cells, table.headings[name].text if name in table else header)
    return table
