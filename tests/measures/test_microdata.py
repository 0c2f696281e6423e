from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.files.writing.tables import write_table

HEADER = (
    "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
    "monthly_pension,weight\n"
)
ACTIVE, RETIRED = (
    "=1+1,male,1990-03,worker,active,10,0,1,60000,8000,0,1\n",
    "007,female,1960-05,cadre,retired,30,15,1,0,0,4000,3\n",
)


def test_histories_sum_to_the_fund(exported_run):
    years, fund = exported_run.exports["histories"], exported_run.fund.set_index("year")
    by_person = {
        "contributions": years.contributions,
        "payroll": years.monthly_base * years.months_paid,
        "expenditure": years.pension_paid + years.exit_payment,
        "account_reserve": years.account_balance,
        "retirees": years.status == "retired",
    }
    for name, values in by_person.items():
        np.testing.assert_allclose((years.weight * values).groupby(years.year).sum(), fund[name], rtol=1e-9)
    assert not years.duplicated(["id", "year"]).any()


@pytest.mark.parametrize(("year", "suffix"), [(2025, "csv"), (2040, "parquet")])
def test_exported_members_continue_as_they_would_have(tmp_path, year, suffix):
    original = microsim.run(agents=20_000, until=year + 20, export=["members", "histories"], export_year=year)
    members, years = original.exports["members"], original.exports["histories"]
    write_table(members, tmp_path / f"members.{suffix}")
    changes = {"membership.members_file": str(tmp_path / f"members.{suffix}"), "run.base_year": year}
    fund = microsim.run(changes=changes, until=year + 20, distribution=False).fund.set_index("year")
    years = years[years.id.isin(members.id.astype(int)) & (years.year > year)]
    for name, values in (
        ("payroll", years.monthly_base * years.months_paid),  # not contributions: own members don't buy in
        ("expenditure", years.pension_paid + years.exit_payment),
    ):
        expected = (years.weight * values).groupby(years.year).sum()
        assert fund[name].sum() == pytest.approx(expected.sum(), rel=0.03)
    assert members.retirement[members.status == "active"].isna().all()  # or a reform of ages would not reach them


@pytest.mark.parametrize("file_format", ["csv", "parquet"])
def test_a_saved_run_loads_back_with_its_exports(tmp_path, file_format):
    results = microsim.run(
        agents=200, until=2030, export=["persons", "histories", "members"], export_format=file_format
    )
    results.save(tmp_path, report=False)
    loaded = microsim.load_results(tmp_path)
    assert (list(loaded.exports), loaded.export_format) == (["persons", "histories", "members"], file_format)
    pd.testing.assert_frame_equal(loaded.distribution, results.distribution, check_exact=True)
    for name, table in results.exports.items():
        pd.testing.assert_frame_equal(loaded.exports[name], table, check_exact=True)


def test_own_members_keep_their_ids_and_all_are_followed_to_the_end(cli, tmp_path, pick):
    (tmp_path / "own.csv").write_text(HEADER + ACTIVE + RETIRED)
    exports = ("--export", "persons", "--export", "histories", "--export", "members", "--export-format", "csv")
    assert cli("run", "--members", "own.csv", "--until", 2030, "--no-report", "--out", "out", *exports).status == 0
    loaded = microsim.load_results("out")
    for name, table in loaded.exports.items():
        assert set(table.id) == {"=1+1", "007"}
        assert "\n=1+1" not in (tmp_path / "out" / f"{name}.csv").read_text()
    assert loaded.exports["members"].set_index("id").monthly_wage["=1+1"] == pytest.approx(8000)
    assert set(loaded.exports["persons"].status) <= {"dead", "left"}
    table = loaded.distribution
    assert (pick(table, "lives")[2030], pick(table, "lives_joined_retired")[2030]) == (4, 3)
    assert pick(table, "mean_pension")[2025] == 48_000
    assert not table.measure.str.contains("left_out|return|over_contributions").any()
    assert cli("run", "--members", "out/members.csv", "--until", 2030, "--no-report", "--out", "again").status == 0


def test_a_group_that_dies_out_has_empty_years(tmp_path, pick):
    (tmp_path / "own.csv").write_text(HEADER + RETIRED)
    results = microsim.run(
        changes={"membership.members_file": str(tmp_path / "own.csv")}, export="members", export_year=2090
    )
    assert pick(results.distribution, "retirees").index.max() < 2071
    assert results.exports["members"].empty


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--export", "person"), "Did you mean 'persons'?"),
        (("--export", "persons", "--export-format", "xlsx"), "neither parquet nor csv"),
        (("--export-year", 2030), "Add --export members"),
        (("--export", "members", "--until", 2010), "1996 to 2010"),
    ],
)
def test_bad_requests_are_refused(cli, tmp_path, arguments, message):
    outcome = cli("run", "--agents", 200, *arguments)
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())
    assert not list(tmp_path.rglob("*.csv"))


def test_histories_that_cannot_fit_are_refused_before_the_first_year(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=1e8))
    with pytest.raises(microsim.InputError, match=r"histories would need about .*--agents"):
        microsim.run(agents=20_000, export="histories", progress=lambda *_: pytest.fail("the run began"))
