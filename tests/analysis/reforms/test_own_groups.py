import re
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.analysis.reforms.winners import rows_split_by

RUN = {"agents": 5000, "until": 2070}
PAIR = ("no-2025-reform", "baseline")


def test_a_decade_given_as_years_is_that_decade():
    comparison = microsim.compare(*PAIR, by=["birth_year=1970-1979", "sex"], **RUN)
    usual = rows_split_by(comparison.winners, "sex", "birth_decade").query("birth_decade == '1970s'").set_index("sex")
    own = comparison.groups.astype({"sex": str}).set_index("sex").drop(columns=["scenario", "birth_year"])
    pd.testing.assert_frame_equal(own.loc[usual.index], usual[own.columns], check_index_type=False)


def test_groups_agree_with_a_merge_by_hand():
    def late_joiner(lives):
        return lives["entry"].str[:4].astype(int) - lives["birth_year"] > 25

    groups = microsim.compare(*PAIR, by=[late_joiner, "birth_year=1975-1985"], **RUN).groups.set_index("late_joiner")
    old, new = (microsim.run(name, **RUN, export=["persons"]).exports["persons"].set_index("life_id") for name in PAIR)
    net_old, net_new = (
        each.present_benefits + each.present_residents_pension - each.present_contributions for each in (old, new)
    )
    old = old.assign(birth_year=old["birth"].str[:4].astype(int), change=net_new - net_old)
    same = (new.reindex(old.index)[["birth", "entry"]] == old[["birth", "entry"]]).all(axis=1).fillna(False)
    kept = old[same & old["birth_year"].between(1975, 1985) & ~(old["exit"].fillna("9") < "2025") & late_joiner(old)]
    assert groups["agents"]["True"] == len(kept)
    assert groups["total_change"]["True"] == pytest.approx(np.average(kept["change"], weights=kept["weight"]))


def test_the_command_writes_the_table_and_the_chart(cli):
    by = ("--by", "birth_year=1975–1985", "--by", "sex", "--by", "quintile")
    done = cli(
        "compare", *PAIR, *by, "--agents", 5000, "--until", 2070, "--out", "a", "--lang", "zh", "--chart-format", "pdf"
    )
    groups = pd.read_csv("a/groups.csv")
    assert (len(groups), done.status) == (10, 0)
    assert (groups["net_change_error"] > 0).all()
    assert "1975–1985年出生、女性、收入第5五分位" in "".join(done.out.split())
    pdf = Path("a/charts/groups-2.pdf").read_bytes()
    streams = [zlib.decompress(each) for each in re.findall(rb"stream\n(x\x9c.*?)\nendstream", pdf, re.DOTALL)]
    fonts = [each[:4] for each in streams if each[:4] in (b"OTTO", b"\0\1\0\0")]
    assert b"MicrosimSansSC" in pdf
    assert fonts == [b"\0\1\0\0"] * pdf.count(b"/FontFile2")  # the PDF standard allows only TrueType there


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("gender", "no column 'gender'"),
        ("sex=femal", "female"),
        ("birth_year=1975-85", "runs backwards"),
        ("birth_year=the seventies", "neither a number nor a range"),
        ("birth_year=1800-1810", "no life is in"),
        ("first_pension", "Give ranges"),
        (["sex", "sex"], "twice"),
        (lambda lives: "all", "one label for each row"),
    ],
)
def test_bad_groups_are_refused(by, message):
    with pytest.raises(microsim.InputError, match=message):
        microsim.compare(*PAIR, by=by, agents=1000, until=2030)
