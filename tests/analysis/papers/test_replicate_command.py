import pandas as pd
import pytest


def test_one_paper_is_printed_written_and_drawn(cli, tmp_path):
    done = cli("replicate", "xu2017", "--agents", 2000, "--out", "out")
    assert done.status == 0
    assert "Normal: actuarial balance" in done.out
    table = pd.read_csv(tmp_path / "out" / "replication.csv", index_col="item")
    assert list(table) == ["paper", "printed", "computed", "agents", "status", "note"]
    assert table.index.is_unique
    assert table.loc["Normal: spending", "status"] == "inferred"
    later = table["status"][table.index.str.contains("retirement at")]
    assert len(later) == 24
    assert set(later) <= {"differs", "chance"}
    assert table.loc["Optimistic: actuarial balance", "status"] == "reproduced"
    assert table.loc["Optimistic: actuarial balance", "agents"] == pytest.approx(-0.0957, abs=0.02)
    assert {path.name for path in (tmp_path / "out").glob("*.svg")} == {"xu2017_cost.svg", "xu2017_reforms.svg"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["xu2018"], "xu2017"), (["xu2017", "--agents", 5], "--agents"), (["xu2017", "--seed", -1], "--seed")],
)
def test_bad_input_is_refused_before_anything_is_written(cli, tmp_path, arguments, message):
    done = cli("replicate", *arguments)
    assert (done.status, message in done.err) == (2, True)
    assert list(tmp_path.iterdir()) == []
