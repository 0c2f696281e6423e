"""Test other files of the kinds in real/, and the options that their messages suggest."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.support.errors import InputError

NUMBER = "99999919491231002X"  # invented: a woman born on 31 December 1949
ROSTER = "编号,性别,出生年月,人员类别,参保状态,累计缴费年限,平均缴费指数,个人账户余额,月工资"
MEMBER = "T1,男,1980-03,工人,在职,20,1,100000,8000"
AGES = range(101)


@pytest.fixture
def read(save, advised):
    """Return the rows, and the advice that was taken on the way."""

    def call(text, kind=None, **options):
        answer, taken = advised(lambda changes: microsim.check(save(text), kind, changes), **options)
        return answer.tables["rows"], taken

    return call


@pytest.fixture
def pension(save):
    def call(text, **options):
        person = {"born": "1966-06", "sex": "male", "occupation": "worker", "base": 10_000}
        return microsim.pension(**person | options, career=save(text)).summary

    return call


@pytest.mark.parametrize(
    ("text", "advice", "column", "expected"),
    [
        (f"{ROSTER},视同工龄\n{MEMBER},5", "columns.deemed_years=视同工龄", "deemed_years", 5),
        (f"{ROSTER},cross weight\n{MEMBER},50", "columns.weight=cross weight", "weight", 50),
        (
            f"{ROSTER},视同年限\n{MEMBER.replace('1980', '1966')},21",
            "columns.paid_years=累计缴费年限",
            "contribution_years",
            41,
        ),
        (f"{ROSTER},月养老金\n{MEMBER},-8", "missing=-8", "monthly_pension", 0),
        (
            f"{ROSTER.replace('月工资', '缴费基数')}\n{MEMBER}0",
            "units.monthly_wage=yuan/year",
            "monthly_wage",
            80_000 / 12,
        ),
        (f"{ROSTER.replace('月工资', '工资')}\n{MEMBER}", "columns.monthly_wage=工资", "monthly_wage", 8000),
        (f"{ROSTER.replace('月工资', '全年收入')}\n{MEMBER}4", "columns.monthly_wage=全年收入", "monthly_wage", 6667),
        (f"{ROSTER}\n{MEMBER.replace('男', '1')}", "sex_codes=male1_female2", "sex", "male"),
        (f"{ROSTER}\n{MEMBER.replace('1980-03', '1980.1')}", "dotted_month=january", "birth", "1980-01"),
        (f"{ROSTER}\n{MEMBER.replace('1980-03', '03/04/1980')}", "date_order=day_first", "birth", "1980-04"),
        (f"{ROSTER}\n{MEMBER.replace('1980-03', '19683')}", "day_numbers=true", "birth", "1953-11"),
        (f"{ROSTER.replace('出生年月', '出生年')}\n{MEMBER.replace('-03', '')}", "missing_month=7", "birth", "1980-07"),
        (f"{ROSTER}\n{MEMBER}".replace(",", ";").replace("100000", "100.000"), "decimal=point", "account_balance", 100),
        ("年度,缴费基数,视同工龄年数\n1990,,1", "columns.deemed_months=视同工龄年数", "deemed_months", 12),
        ("年度,缴费基数,社平工资\n2020,84000,7000", "units.monthly_base=yuan/year", "monthly_base", 7000),
        ("year,growth\n2026,4", "rate_unit=percent", "growth", 0.04),
        (
            "指标,2020年,2021年\n甲类平均工资(元),108000,115000\n乙类平均工资(元),68000,74000",
            "columns.wage=甲类平均工资(元)",
            "wage",
            108_000,
        ),
        ("year,地区,平均工资\n2020,甲,70000\n2020,全国,97000", "location=全国", "wage", 97_000),
        ("year,market,stocks\n2020,5,0.1\n2021,5,-0.1", "skip=market", "stocks", 0.1),
        (
            "code,date,close,volume\nA,2020,200,1500\nA,2021,220,1800\nB,2020,300,900\nB,2021,330,700",
            "skip=volume",
            "A",
            0.1,
        ),
        ("date,close\n03/04/2020,200\n03/05/2020,220", "date_order=day_first", "close", 0.1),
        (
            "age,male,female\n" + "".join(f"{age},{age / 1000},{age / 2000}\n" for age in AGES[1:]),
            "life_table_measure=q",
            "qx",
            0.001,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "=" in value else "",
)
def test_advice_leads_to_the_right_value(read, text, advice, column, expected):
    rows, taken = read(text)
    assert taken == [f"read.{advice}"]
    assert rows[column][0] == (expected if isinstance(expected, str) else pytest.approx(expected))


def test_the_second_advice_leaves_a_column_out(save):
    path = save(f"{ROSTER},body_weight\n{MEMBER},70")
    with pytest.raises(InputError, match=r"leave it out, --set read\.skip=body_weight"):
        microsim.check(path)
    assert list(microsim.check(path, changes={"read.skip": "body_weight"}).tables["rows"]["weight"]) == [1]


def test_any_columns_unit_can_be_stated_and_a_lacking_one_filled(read):
    member = MEMBER.replace("工人,", "").replace("100000", "10").replace(",20,", ",240,")
    text = f"{ROSTER.replace('人员类别,', '')}\n{member}"
    options = {"units.account_balance": "万元", "units.contribution_years": "months", "fill.occupation": "干部"}
    member = read(text, **options)[0].iloc[0]
    assert (member["account_balance"], member["contribution_years"], member["occupation"]) == (100_000, 20, "cadre")
    with pytest.raises(InputError, match="not a known unit"):
        read(text, **{"units.account_balance": "bushels"})


def test_a_stated_period_stands_with_a_warning(save):
    answer = microsim.check(save(f"{ROSTER}\n{MEMBER}0"))
    assert answer.tables["rows"]["monthly_wage"][0] == 80_000
    assert any("warning" in note and "yuan/year" in note for note in answer.notes)


@pytest.mark.parametrize("number", [NUMBER, "999999491231002", f"'{NUMBER.lower()}"])
def test_sex_and_birth_come_from_an_id_number(read, number):
    member = read(f"证件号码,人员类别,累计缴费年限,月养老金\n{number},工人,30,3000")[0].iloc[0]
    assert (member["sex"], member["birth"], member["status"]) == ("female", "1949-12", "retired")


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        (f"{NUMBER},工人,30,3000", 0),
        (f"{NUMBER},工人,30,3000\n{NUMBER},工人,30,3000", 2),
        (f"{NUMBER},{NUMBER},30,3000", 2),
        (f"{NUMBER[:-1]},工人,30,3000", 2),
        (f"{NUMBER[:10]}13{NUMBER[12:]},工人,30,3000", 2),
    ],
    ids=["good", "repeated", "shifted", "cut short", "no date"],
)
def test_no_message_echoes_an_id_number(cli, save, rows, status):
    done = cli("check", save(f"姓名：甲,身份证号：{NUMBER}\n身份证号,人员类别,累计缴费年限,月养老金\n{rows}"))
    assert done.status == status
    assert NUMBER[:10] not in done.out + done.err


def test_two_bases_in_a_year_earn_interest_from_their_own_months(pension):
    """January to June wait 9.5 months on average, and July to December 3.5; then 2026 adds eleven months."""
    expected = (6 * 400 * (1 + 0.01 * 9.5) + 6 * 800 * (1 + 0.01 * 3.5)) * (1 + 0.01 * 11)
    rows = ("5000,10000,12%", "10000,10000,12%", ",,12%")
    for header, spells in (
        ("起始年月,终止年月,月数", ("202501,202506,6", "202507,202512,6", "202601,202601,0")),
        ("缴费起止年月,月数", ("2025.01-2025.06,6", "2025年7月至2025年12月,6", "202601-202601,0")),
        ("年度,月数", ("2025,6", "2025,6", "2026,0")),
    ):
        found = pension(
            f"{header},缴费基数,社平工资,记账利率\n" + "\n".join(map(",".join, zip(spells, rows, strict=True)))
        )
        assert (found["index"], found["account_balance"]) == pytest.approx((0.75, expected))


@given(st.lists(st.integers(1, 40), min_size=1, max_size=6))
def test_a_statement_gives_the_same_however_it_is_cut(tmp_path_factory, lengths):
    ends, path = 2005 * 12 + 3 + np.cumsum(lengths), tmp_path_factory.mktemp("career") / "statement.csv"

    def found(spells):
        text = "".join(f"{a // 12}-{a % 12 + 1}~{b // 12}-{b % 12 + 1},3000,3000\n" for a, b in spells)
        path.write_text("period,monthly_base,average_wage\n" + text)
        summary = microsim.pension(born="1966-06", sex="male", occupation="public", career=path, years=20).summary
        return summary["transitional"], summary["account_balance"]

    whole = found([(ends[0] - lengths[0], ends[-1] - 1)])
    assert found(zip(ends - lengths, ends - 1, strict=True)) == pytest.approx(whole)


def test_other_schemes_are_skipped_and_a_sum_is_over_the_months_paid(pension):
    rows = "".join(f"2020,{scheme},6,30000,5000\n" for scheme in ("养老保险", "医疗保险", "职业年金"))
    found = pension("年度,险种,月数,年缴费基数,社平工资\n" + rows)
    assert (found["years"], found["index"]) == (0.5, 1)


def test_low_pay_is_lifted_to_the_floor_and_a_base_is_not(pension):
    indices = [pension(f"年度,{name},社平工资\n2020,2500,5000")["index"] for name in ("月工资", "缴费基数")]
    assert indices == [0.6, 0.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("月份,缴费基数\n2020-01,5000\n2020-01,5000", "row 3.* another row has too"),
        ("年度,缴费基数\n2020,5000\n2020,6000", "Give each row its months"),
        ("起止年月,月数,缴费基数\n2019-07至2020-06,7,5000", "only partly paid"),
        ("起止年月,缴费基数\n2020-07至2020-06,5000", "ends before it starts"),
        ("月份,缴费基数\n2026-12,5000", "past retirement"),
    ],
)
def test_faulty_statements(pension, text, cause):
    with pytest.raises(InputError, match=cause):
        pension(text)


def test_three_header_rows_with_two_years_side_by_side(read):
    header = "年龄,2010年,,,,2020年,,,\n,男,,女,,男,,女,\n" + ",死亡概率,尚存人数" * 4 + "\n"
    text = header + "".join(f"{age},0.1,1,0.2,1,0.3,1,0.4,1\n" for age in AGES)
    rows, taken = read(text, "life-table", table="2020年")
    assert (rows.groupby("sex")["qx"].first().to_dict(), taken) == ({"male": 0.3, "female": 0.4}, [])
    assert read(text, "life-table")[1] == ["read.table=2010年"]


def test_a_census_without_a_year_asks_for_it(save):
    path = save("age,male,female\n" + "".join(f"{age},100,90\n" for age in AGES))
    with pytest.raises(InputError, match=r"read\.fill\.year=YEAR"):
        microsim.check(path, "population")
    assert set(microsim.check(path, "population", {"read.fill.year": 2020}).tables["rows"]["year"]) == {2020}


def test_years_across_with_a_unit_and_a_missing_mark(read, save):
    rows = read("指标,单位,2022,2021,2020\n月平均工资,元,12100,…,10000")[0]
    assert list(rows["wage"]) == pytest.approx([120_000, 132_000, 145_200])
    with pytest.raises(InputError, match=r"column 3, row '平均工资': 'x' is not a number"):
        microsim.check(save("指标,2022,2021\n平均工资,90000,x"), "wages")
    assert list(read("asset,2020,2021\nstocks,0.1,-0.2\nbonds,0.03,0.02", "returns")[0]["stocks"]) == [0.1, -0.2]


@pytest.mark.parametrize(("step", "per_year"), [("B", 261), ("W", 52), ("ME", 12), ("QE", 4), ("YE", 1)])
def test_prices_newest_first_at_any_spacing(save, step, per_year):
    dates = pd.date_range("2015-01-01", periods=60 if step != "B" else 1000, freq=step)
    prices = pd.DataFrame({"日期": dates.strftime("%Y/%m/%d"), "收盘价": 8 * 1.001 ** np.arange(len(dates))})
    answer = microsim.check(save(prices[::-1].to_csv(index=False)))
    assert answer.summary["periods_per_year"] == per_year
    assert answer.tables["rows"]["收盘价"].to_numpy() == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,a,b\n2020,0.1,0.1\n2021,,0.1\n2022,0.1,0.1", "'a' gives no value for 2021"),
        ("year,close\n2020,10\n2021,11\n2022,12\n2024,13", "no price follows 2022"),
    ],
)
def test_a_hole_in_a_series_is_refused(save, text, cause):
    with pytest.raises(InputError, match=cause):
        microsim.check(save(text))


def test_check_shows_columns_units_rows_and_notes_and_writes_nothing(cli, save, tmp_path):
    header = ROSTER.replace("月工资", "年工资（万元）")
    done = cli("check", save(f"{header},部门\n{MEMBER.replace('8000', '9.6')},[b]甲"))
    for text in ("read as members", "万元", "8,000", "not used", "each row is one person"):
        assert text in done.out
    assert [path.name for path in tmp_path.iterdir()] == ["table.csv"]
    assert cli("check", "table.csv", "--kind", "member").status == cli("check", "none.csv").status == 2


def test_options_take_the_spellings_of_files(cli):
    plain = "--born 1978-06 --sex male --occupation worker --base 12000 --index 0.8 --years 33.5 --account 90000"
    typed = "--born 1978年6月 --sex 男 --occupation 工人 --base 1.2万 --index 80% --years 33年6个月 --account ¥90,000"
    assert cli("pension", *typed.split()).out == cli("pension", *plain.split()).out != ""
    assert cli("pension", *plain.split(), "--base", "9万/年").status == 2


@pytest.mark.parametrize(
    "dates",
    [
        ("45016", "44957", "44985"),
        ("31 Mar 2023", "31 Jan 2023", "28 Feb 2023"),
        ("31-Mar-23", "31-Jan-23", "28-Feb-23"),
    ],
)
def test_prices_are_put_in_order_by_day_numbers_and_named_months(read, dates):
    rows, _ = read("date,close\n" + "\n".join(map(",".join, zip(dates, ("242", "200", "220"), strict=True))))
    assert rows["close"].tolist() == pytest.approx([0.1, 0.1])


def test_codes_that_a_program_wrote_with_a_decimal_point_are_still_codes(read):
    rows, _ = read("month,code,return\n" + "".join(f"2023-0{m},{c}.0,0.0{m}\n" for m in (1, 2, 3) for c in (300, 905)))
    assert rows.iloc[:, 1:].to_numpy().tolist() == [[0.01, 0.01], [0.02, 0.02], [0.03, 0.03]]


def test_a_long_sheet_reads_as_the_same_text_file(save):
    rows = [[row, "男", 198003, "工人", "在职", 20.5, 1.125, 1e5 + row, 8000] for row in range(1, 300)]
    text = "\n".join([ROSTER, *(",".join(map(str, row)) for row in rows)])
    files = save({"名单": [ROSTER.split(","), *rows]}, "long.xlsx"), save(text)
    pd.testing.assert_frame_equal(*(microsim.check(file).tables["rows"] for file in files))
