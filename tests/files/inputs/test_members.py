import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microsim.files.inputs.members import members_table, read_members
from microsim.files.reader.options import ReadOptions
from microsim.files.writing.tables import write_table
from microsim.support.errors import InputError
from microsim.support.groups import CADRE, FEMALE
from microsim.support.vocabulary import MIDDLE

SAMPLE = Path(__file__).parents[2] / "samples" / "members.csv"
ACTIVE = {
    **{"id": "007", "sex": "F", "birth": "1973-06", "occupation": "cadre", "status": "active"},
    **{"contribution_years": 30.25, "deemed_years": 2.5, "average_index": 1.45, "account_balance": 236400},
    **{"monthly_wage": 12800, "monthly_pension": ""},
}
RETIRED = {"status": "retired", "monthly_wage": "", "monthly_pension": 3000}


@pytest.fixture
def load(save):
    def read(*changes):
        text = pd.DataFrame([ACTIVE | change for change in changes]).to_csv(index=False)
        return read_members(save(text), ReadOptions(), year=2025)

    return read


def test_values_and_defaults(load):
    member = load({}).frame.iloc[0]
    assert member.dropna().to_dict() == {
        "paying": True,
        **{"id": "007", "sex": FEMALE, "birth_month": 1973 * 12 + 5, "occupation": CADRE, "retired": False},
        **{"contribution_years": 30.25, "deemed_years": 2.5, "average_index": 1.45, "account_balance": 236400},
        **{"monthly_wage": 12800, "monthly_pension": 0, "weight": 1, "annuity_balance": 0},
        **{"retirement_month": -1, "cohort": -1},
    }


def test_optional_columns(load):
    extras = {"retirement": "Jun-23", "basic_pension": 2000, "account_pension": 999.99, "cohort": "中人"}
    member = load(RETIRED | extras).frame.iloc[0]
    assert (member.retirement_month, member.cohort, member.monthly_wage) == (2023 * 12 + 5, MIDDLE, 0)
    assert (member.basic_pension, member.transitional_pension) == (2000, 0)


def test_an_id_may_look_like_something_else(load):
    ids = ["Total", "NA", "#1", "注1", "7", "007"]
    assert list(load(*({"id": name} for name in ids)).frame.id) == ids


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"id": "1"}, "repeats the id of row 2"),
        ({"id": ""}, "gives no value"),
        ({"id": "1.10101E+17"}, "spreadsheet has rounded"),
        ({"deemed_years": 31}, "more than contribution_years"),
        ({"account_balance": -1}, "is negative"),
        ({"account_balance": "n/a"}, "gives no value"),
        ({"average_index": 145}, "outside the range"),
        ({"monthly_wage": ""}, "0 means not paying"),
        ({"monthly_pension": 10}, "member is active"),
        (RETIRED | {"monthly_pension": 0}, "member is retired"),
        (RETIRED | {"basic_pension": 2000}, "not the sum"),
        (RETIRED | {"retirement": "2026-01"}, "after the end of 2025"),
        ({"retirement": "1980-06"}, "at age 7"),
        ({"birth": "2020-01"}, "gives age 5"),
        ({"birth": "1995-01"}, "too many years"),
        ({"occupation": "farmer"}, "not one of worker, cadre, public, flexible"),
        ({"weight": 0}, "not above 0"),
    ],
)
def test_faulty_records(load, change, cause):
    with pytest.raises(InputError, match=f"row 3, column .*{re.escape(cause)}"):
        load({"id": "1"}, change)


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.lists(st.text("=+-@'0,\"男", min_size=1), min_size=8, max_size=8, unique=True), st.floats(1e-9, 1e6))
def test_exported_members_load_back_exactly(tmp_path_factory, suffix, ids, amount):
    frame = read_members(SAMPLE, ReadOptions()).frame.assign(id=ids, weight=amount, annuity_balance=amount / 3)
    frame.loc[5, ["retirement_month", "cohort"]] = 2015 * 12 + 11, MIDDLE
    frame.loc[5, ["basic_pension", "account_pension", "transitional_pension"]] = np.array([1, 2, 4]) * 3920.4 / 7
    path = tmp_path_factory.mktemp("export") / f"members{suffix}"
    write_table(members_table(frame), path)
    pd.testing.assert_frame_equal(read_members(path, ReadOptions()).frame, frame, check_exact=True)
