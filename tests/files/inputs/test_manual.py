import re
from pathlib import Path

from microsim.files.inputs import career, members
from microsim.files.reader.options import ReadOptions

PAGE = (Path(__file__).parents[3] / "docs" / "own-data.md").read_text("utf-8")


def test_every_column_is_listed_with_a_chinese_header_that_works():
    for title, layout in (("Members", members.LAYOUT), ("Career", career.LAYOUT)):
        section = PAGE.split(f"## {title}\n")[1].split("\n## ")[0]
        rows = re.findall(r"(?m)^\| (`.*?`) \| ([\w、]+) \|", section)
        listed = dict(
            pair for names, headers in rows for pair in zip(re.findall(r"\w+", names), headers.split("、"), strict=True)
        )
        assert set(listed) == {column.name for column in layout.columns}
        assert [layout.heading(0, header).column.name for header in listed.values()] == list(listed)


def test_the_example_loads(save):
    example = re.search(r"(?s)```csv\n(.*?)```", PAGE)[1]
    assert list(members.read_members(save(example), ReadOptions(), 2025).frame.retired) == [False, True]
