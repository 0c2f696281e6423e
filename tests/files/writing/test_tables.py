import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.files.writing.tables import read_result_table, write_table
from microsim.support.errors import InputError


def test_csv_bytes(tmp_path):
    frame = pd.DataFrame({"id": ["=1+1", "007"], "=year": [2025, 2026], "reserve": [-0.1, np.nan], "mix": [-2, "-x"]})
    write_table(frame, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes() == b"id,'=year,reserve,mix\n'=1+1,2025,-0.1,-2\n007,2026,,'-x\n"
    assert list(read_result_table(tmp_path / "t.csv")) == list(frame)


def test_chinese_text_gets_the_mark_that_excel_needs(tmp_path):
    write_table(pd.DataFrame({"sex": pd.Categorical(["男", "@女"])}), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes() == "\ufeffsex\n男\n'@女\n".encode()


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.text("=+-@'\", \t\r\n0NA男", min_size=1), st.floats(), st.booleans()), min_size=1))
def test_tables_load_back_exactly(tmp_path_factory, suffix, rows):
    frame = pd.DataFrame(rows, columns=["id", "value", "flag"])
    path = tmp_path_factory.mktemp("结果") / f"t{suffix}"
    write_table(frame, path)
    pd.testing.assert_frame_equal(read_result_table(path), frame, check_exact=True)


def test_a_table_without_rows_keeps_its_header(tmp_path):
    write_table(pd.DataFrame({"id": [], "year": []}), tmp_path / "t.csv")
    assert list(read_result_table(tmp_path / "t.csv")) == ["id", "year"]


def test_bad_names_and_files(tmp_path):
    with pytest.raises(InputError, match=r"\.csv or \.parquet"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "t.xls")
    with pytest.raises(InputError, match="cannot be read"):
        read_result_table(tmp_path / "t.csv")
    (tmp_path / "t.parquet").write_text("a,b")
    with pytest.raises(InputError, match="not a result table"):
        read_result_table(tmp_path / "t.parquet")
