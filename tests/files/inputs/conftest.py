import re

import openpyxl
import pytest

from microsim.cli.inputs import parse_assignments
from microsim.support.errors import InputError


@pytest.fixture
def save(tmp_path):
    """Write text, bytes, or a workbook given as rows by sheet name; return the path."""

    def write(content, name="table.csv"):
        path = tmp_path / name
        if isinstance(content, dict):
            workbook = openpyxl.Workbook()
            workbook.remove(workbook.active)
            for title, rows in content.items():
                sheet = workbook.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            workbook.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def advised():
    """Call a function of `changes`, taking the first option that each refusal suggests. Also return those options."""

    def call(function, **changes):
        changes, taken = {f"read.{key}": value for key, value in changes.items()}, []
        for _ in range(4):
            try:
                return function(changes), taken
            except InputError as error:
                if not (advice := re.search(r'--set (?:"(read\..*?)"|(read\.\S*[^\s.,;]))', str(error))):
                    raise
                taken.append(advice[1] or advice[2])
                changes |= parse_assignments(taken[-1:])
        raise AssertionError(f"The advice leads nowhere: {taken}")

    return call
