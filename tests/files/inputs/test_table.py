"""Test the common table reader through the members file."""

import gzip
import io
import re
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.files.inputs.members import read_members
from microsim.files.reader.grid import MAX_ROWS, MAX_TABLE_BYTES
from microsim.files.reader.options import ReadOptions
from microsim.support.errors import InputError

SAMPLES = Path(__file__).parents[2] / "samples"
CLEAN = (SAMPLES / "members.csv").read_text()
HEADER, *LINES = CLEAN.splitlines()
CHINESE = (SAMPLES / "members_gbk_title.csv").read_text("gbk")
EXPECTED = read_members(SAMPLES / "members.csv", ReadOptions()).frame


def load(path, **options):
    return read_members(path, ReadOptions(**options))


def assert_clean(loaded):
    pd.testing.assert_frame_equal(loaded.frame, EXPECTED, check_exact=True)


def typed_rows():
    frame = pd.read_csv(io.StringIO(CLEAN))
    frame["birth"] = [date.fromisoformat(f"{month}-15") for month in frame.birth]
    return [list(frame), *frame.to_numpy().tolist()]


@pytest.mark.parametrize("name", ["members_gbk_title.csv", "members_semicolon_bom.csv"])
def test_the_samples_agree(name):
    assert_clean(load(SAMPLES / name))


GROUPED = "id,sex,birth,occupation,status,年限,,缴费指数,金额（元）,,,权重\n"
GROUPED += ",,,,,缴费年限,视同年限,,账户余额,月工资,月养老金,\n"
GROUPED += "\n".join(LINES)
SAME = {
    "unicode text": (CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"), ""),
    "pipes": (CLEAN.replace(",", " | "), ""),
    "spaces": (CLEAN.replace(",", "   "), ""),
    "full width": (CLEAN.translate({code: code + 0xFEE0 for code in range(0x2C, 0x3A)}), None),
    "full-width commas": (CLEAN.replace(",", "，"), ""),
    "gzip": (gzip.compress(CLEAN.encode()), ""),
    "spaced quotes": (CLEAN.replace("148200.5", ' "148,200.5"').replace("A002", '="A002"'), ""),
    "titles": ('sep=,\n"Members, 2025"\nStatus,final\n\n' + CLEAN, "skipped the title"),
    "empty rows": (CLEAN.replace("A003", "\n  \n,,,\nA003") + ",,,,,,,,,,,\n", ""),
    "totals": (CHINESE + '合 计,,,,,,,,"620,450.50",47200,6630.4,8\n', "skipped totals in row 13"),
    "wrong totals": (CLEAN + "Total,,,,,,,,700000,,,\n", "rows add up to 620,450.50"),
    "footnotes": (CHINESE + "注：金额为元\n制表人：,,,审核：\n", "skipped a remark in row 13, 14"),
    "spare rows": (f"序号,{HEADER}\n,-,-\n" + "".join(f"1,{line}\n" for line in [*LINES, ""]), "in row 2, 11"),
    "two pages": (CLEAN.replace("A005", f"{HEADER}\nA005"), "header repeated in row 6"),
    "units row": (CLEAN.replace("A001", ",,,,,年,年,,元,元/月,元/月,\nA001"), "took row 2 as"),
    "index and remarks": (f",{HEADER},备注\n" + "\n".join(f"1,{line}" for line in LINES), "column 1, '备注'"),
    "signs": (CLEAN.replace("148200.5", "14.82005万").replace(",6900", ",¥6900").replace("0.82", "82%"), ""),
    "a count in the title": ("Sample (1000) 单位：%\n" + CLEAN, ""),
    "grouped header": (GROUPED, ""),
    "years and months": (CLEAN.replace("33.5", "33年6个月").replace("24.0", "24年"), ""),
}


@pytest.mark.parametrize("name", SAME)
def test_ways_of_saving(save, name):
    content, note = SAME[name]
    loaded = load(save(content))
    if note is None:  # Ids are kept as typed.
        assert loaded.frame.id[0] == "A００１"
        loaded.frame["id"] = loaded.frame.id.str.normalize("NFKC")
    assert_clean(loaded)
    assert (note or "") in "\n".join(loaded.notes)


@pytest.mark.parametrize(
    "header", ["账户余额（万元）", "账户余额/万元", "Account balance [10k CNY]", "account_balance_wan"]
)
def test_ten_thousands_are_converted_exactly(save, header):
    frame = pd.read_csv(io.StringIO(CLEAN))
    frame["account_balance"] = ["14.82005", "8.135", "23.64", "9.8", "2.76", "0", "1.2", "1.69"]
    loaded = load(save(frame.rename(columns={"account_balance": header}).to_csv(index=False)))
    assert_clean(loaded)
    assert "multiplied by 10,000" in loaded.notes[0]


def test_a_unit_in_the_title_holds_for_money_without_its_own(save):
    header = HEADER.replace("monthly_wage", "年工资（元）").replace("contribution_years", "累计缴费月数")
    frame = load(save(f"单位：人、千元\n{header}\n{LINES[0].replace('33.5', '402')}")).frame
    assert frame.loc[0, ["account_balance", "monthly_wage", "contribution_years"]].tolist() == [148200500, 575, 33.5]


def test_workbook_parquet_and_stata(save, tmp_path):
    rows = typed_rows()
    assert_clean(load(save({"说明": [["id", "a member's number"]], "数据": [["明细表"], [], *rows]}, "m.xlsx")))
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    frame["birth"] = pd.to_datetime(frame.birth)
    frame.assign(birth=frame.birth.dt.to_period("M")).set_index("id").to_parquet(tmp_path / "m.parquet")
    assert_clean(load(tmp_path / "m.parquet"))
    frame["sex"] = frame.sex.map({"male": "1 Male", "female": "2 Female"}).astype("category")
    frame["average_index"] = frame.average_index.astype("float32")
    frame.to_stata(tmp_path / "m.dta", write_index=False, convert_dates={"birth": "tm"}, version=118)
    assert_clean(load(tmp_path / "m.dta"))
    in_gbk = frame.status.map({"active": "在职", "retired": "退休"}).str.encode("gbk").str.decode("latin-1")
    frame.assign(status=in_gbk).to_stata(tmp_path / "old.dta", write_index=False, version=114)
    assert_clean(load(tmp_path / "old.dta"))


def test_several_sheets_need_a_choice(save):
    path = save({"2024": typed_rows()[:3], "2025": typed_rows()}, "m.xlsx")
    with pytest.raises(InputError, match=r"read\.sheet"):
        load(path)
    assert_clean(load(path, sheet=2025))


def test_stored_numbers_are_never_taken_for_thousands(save, tmp_path):
    rows = typed_rows()[:2]
    rows[1][5], rows[1][7] = "33,5", 1.125
    assert load(save({"a": rows}, "m.xlsx")).frame.loc[0, ["contribution_years", "average_index"]].tolist() == [
        33.5,
        1.125,
    ]
    pd.DataFrame(rows[1:], columns=rows[0]).to_parquet(tmp_path / "m.parquet")
    assert load(tmp_path / "m.parquet").frame.average_index[0] == 1.125


@pytest.mark.parametrize(
    "birth",
    [
        *("196803", "19680315", "1968/3/15", "1968年3月", "1968年03月15日", "1968.03", "1968.3", "196803.0", "24912"),
        *("1968-03-15T00:00:00Z", "15/03/1968", "3/15/1968", "03/1968", "Mar-68", "15mar1968", "March 1968", "1968m3"),
    ],
)
def test_dates(save, birth):
    assert_clean(load(save(CLEAN.replace("1968-03", birth))))


AMBIGUOUS = [
    (CLEAN.replace("1990-01", "1990.1"), "dotted_month", "january"),
    (CLEAN.replace("1968-03", "04/03/1968"), "date_order", "day_first"),
    (CLEAN.replace("1968-03", "1968"), "missing_month", 3),
    (CLEAN.replace("female", "0").replace("male", "1"), "sex_codes", "male1_female0"),
    (CLEAN.replace("female", "2").replace("male", "1"), "sex_codes", "male1_female2"),
    (CLEAN.replace("public", "3"), "labels", {"occupation_3": "public"}),
    (CLEAN.replace("birth", "ba002"), "columns", {"birth": "BA002"}),
    ((CLEAN + "Note: café ").encode("cp1252"), "encoding", "cp1252"),
]


@pytest.mark.parametrize(("content", "option", "value"), AMBIGUOUS, ids=[case[1] for case in AMBIGUOUS])
def test_a_message_names_the_option_that_settles_it(save, content, option, value):
    with pytest.raises(InputError, match=rf"--set read\.{option}"):
        load(save(content))
    assert_clean(load(save(content), **{option: value}))


def test_an_unclear_decimal_mark_and_day_number(save):
    path = save(HEADER.replace(",", ";") + "\n1;M;19683;worker;active;30;0;1;1.234;5000;0;1")
    with pytest.raises(InputError, match=r"(?s)read\.day_numbers.*read\.decimal"):
        load(path)
    assert load(path, decimal="comma", day_numbers=True).frame.account_balance[0] == 1234
    frame = load(path, decimal="point", day_numbers=True).frame
    assert (frame.account_balance[0], frame.birth_month[0]) == (1.234, 1953 * 12 + 10)


def test_errors_come_together_with_their_rows_and_columns(save):
    text = CHINESE.replace("1968年3月", "1968年13月").replace("A003", "\nA003").replace("12800", "约12800")
    with pytest.raises(InputError) as error:
        load(save(text))
    first, second = str(error.value).splitlines()
    assert re.search(r"table\.csv, row 4, column '出生年月': '1968年13月'", first)
    assert re.search(r"table\.csv, row 7, column '月工资（元）': '约12800' is not a number", second)
    with pytest.raises(InputError, match="row 5, column 'sex'"):  # A spreadsheet's rows, not lines.
        load(save('"Two\nlines"\n' + CLEAN.replace("A001", '"A\n1"').replace("A003,female", "A003,?") + "Total"))
    with pytest.raises(InputError, match="and 3 more"):
        load(save(CLEAN.replace(",1\n", ",x\n")))


WITH_REMARKS = f"{HEADER},remark\n" + "".join(f"{line},\n" for line in LINES)
REFUSED = {
    "file is empty": "",
    "no rows below": HEADER,
    "no header": "\n".join(LINES[:1]).replace("A001", "x"),
    "row 2: the row has 13 cells": CLEAN.replace("148200.5", "148,200.5"),
    "row 2: the row has 14 cells": WITH_REMARKS.replace("148200.5", "148,200.5"),
    "row 10: the row has 1 cell,": CLEAN + "A009",
    "row 3, column 13: a quotation mark is not closed": WITH_REMARKS.replace(",\nA003", ',"sic\nA003'),
    "both give sex": CLEAN.replace("weight", "性别").replace("sex", "Sex"),
    "the unit 'usd'": CLEAN.replace("account_balance", "account_balance (USD)"),
    "the unit '%'": CLEAN.replace("account_balance", "account_balance (%)"),
    "with a decimal point": CLEAN.replace("33.5", '"33,5"'),
    "'inf' is not a number": CLEAN.replace("6900", "inf"),
    "'1e999' is not a number": CLEAN.replace("6900", "1e999"),
    "HTML": "<html><table></table></html>",
    "not a readable workbook": b"PK\x03\x04 cut short",
    "not a readable Parquet": b"PAR1 cut short",
    "not a readable Stata": b"<stata_dta> cut short",
    "the limit is 10,000,000": CLEAN + "\n" * MAX_ROWS,
    "the limit is 2,000": CLEAN + "," * 3000,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(save, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        load(save(REFUSED[cause]))


def test_huge_files_are_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_TABLE_BYTES + 1)
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["ZZ1000000"] = 1
    workbook.save(tmp_path / "sparse.xlsx")
    for name in ("huge.csv", "sparse.xlsx"):
        with pytest.raises(InputError, match="the limit is"):
            load(tmp_path / name)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(0, 10**11), st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]))
def test_any_amount_in_any_style(tmp_path_factory, fen, marks):
    amount = f"{fen // 100:,}.{fen % 100:02}".translate(str.maketrans(",.", marks))
    path = tmp_path_factory.mktemp("styles") / "m.csv"
    path.write_bytes((HEADER.replace(",", ";") + f"\n1;M;196803;worker;active;30;0;1;{amount};5000;0;1").encode())
    assert load(path).frame.account_balance[0] == fen / 100
