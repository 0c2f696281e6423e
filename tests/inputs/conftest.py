import openpyxl
import pytest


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
