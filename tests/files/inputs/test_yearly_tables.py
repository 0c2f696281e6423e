"""Test the reading of wage paths, targets, careers and returns."""

import pytest

from microsim.files.inputs.career import read_career
from microsim.files.inputs.returns import read_returns
from microsim.files.inputs.targets import read_targets
from microsim.files.inputs.wage_path import read_wage_path
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.units import unit_factor
from microsim.support.errors import InputError


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("year,growth\n2027,0.035\n2026,0.04", None),
        ("年份;增长率\n2026年;4%\n2027年;3,5％", None),
        ("Year,Wage growth (%)\n2026,4\n2027,3.5%", None),
        ("year,growth\n2026,4\n2027,3.5", "percent"),
    ],
)
def test_wage_growth(save, text, unit):
    frame = read_wage_path(save(text), ReadOptions(rate_unit=unit)).frame
    assert frame.to_dict("list") == {"year": [2026, 2027], "growth": [0.04, 0.035]}


def test_wages_are_yearly_and_gaps_are_filled(save):
    loaded = read_wage_path(save('年份,月平均工资（元）\n2026,"10,000"\n2028,"12,100"'), ReadOptions())
    assert list(loaded.frame.wage) == pytest.approx([120_000, 132_000, 145_200])
    assert "steady rate" in loaded.notes[-1]


def test_targets_take_each_rows_unit(save):
    text = "series,year,value,unit,status\nRetirees,2020,12762.3,万人,checked\nshare,2020,80,%,\nshare,2021,81%,%,估计"
    assert read_targets(save(text), ReadOptions()).frame.to_dict("list") == {
        "series": ["retirees", "share", "share"],
        "year": [2020, 2020, 2021],
        "value": [127_623_000, 0.8, 0.81],
        "status": ["checked", "unchecked", "estimate"],
        "weight": [1, 1, 1],
    }


def test_a_title_gives_targets_their_unit(save):
    assert read_targets(save("单位：亿元\n指标,年份,数值\nrevenue,2020,1.5"), ReadOptions()).frame.value[0] == 1.5e8


def test_unit_factors():
    factors = {"10k persons": 1e4, "100m CNY": 1e8, "亿元": 1e8, "%": 0.01, "CNY/month": 1, "万亿元": 1e12, "‰": 0.001}
    assert {unit: unit_factor(unit) for unit in factors} == factors
    with pytest.raises(InputError, match="not a known unit"):
        unit_factor("furlongs")


def test_career(save):
    text = "年度,缴费基数,视同缴费月数,年平均工资,记账利率\n1998,600,,7200,5%\n"
    text += "1995,,12,,\n1996,500,4,6000,0.08\n合计,1100,16,,"
    loaded = read_career(save(text), ReadOptions())
    assert loaded.frame.drop(columns=["is_pay", "last_month"]).fillna(-1).to_dict("list") == {
        "year": [1995, 1996, 1998],
        "months": [0, 8, 12],
        "monthly_base": [0, 500, 600],
        "deemed_months": [12, 4, 0],
        "average_wage": [-1, 500, 600],
        "account_rate": [-1, -1, -1],
        "interest_rate": [-1, 0.08, 0.05],
    }
    assert "gaps: 1997" in loaded.notes[-1]


def test_returns(save):
    text = "Yearly returns\nYear,Bank deposit,沪深300,'=x\n2016,1.5%,-11.3%,(0.02)\n2017,0.015,−2%,0\nMean,0,0,0"
    frame = read_returns(save(text), ReadOptions()).frame
    assert frame.to_dict("list") == {"Bank deposit": [0.015, 0.015], "沪深300": [-0.113, -0.02], "=x": [-0.02, 0]}
    assert list(frame.index) == ["2016", "2017"]
    alone = read_returns(save("Returns of my fund\nAll stocks\n0.1\n-0.2"), ReadOptions()).frame
    assert alone.to_dict("list") == {"All stocks": [0.1, -0.2]}


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (read_wage_path, "year,growth\n2026,4", r"read\.rate_unit=percent"),
        (read_wage_path, "year,growth\n2026,0.04\n2026,0.05", "repeats the year of row 2"),
        (read_wage_path, "year,wage\n26,100000", "not a year"),
        (read_wage_path, "year,price\n2026,1", "no column 'wage' or 'growth'"),
        (read_targets, "series,year,value,unit\na,2020,1,bushels", "not a known unit"),
        (read_targets, "series,year,value(万),unit\na,2020,1,亿元", "not the unit that the header gives"),
        (read_targets, "series,year,value\na,2020,1\na,2020,2", "repeats the series and year"),
        (read_career, "year,months,base,deemed_months\n2000,12,500,1", "more than 12"),
        (read_career, "year,months,base\n2000,13,500", "more than 12 months"),
        (read_career, "year,months,base\n2000,12,0", "months were paid"),
        (read_returns, "year,stocks\n2016,21.8\n2017,-3", r"read\.rate_unit"),
        (read_returns, "year,stocks,bonds\n2016,,0.1", "gives no value"),
        (read_returns, "year,stocks,stocks\n2016,0.1,0.1", "both give stocks"),
    ],
)
def test_refusals(save, reader, text, cause):
    with pytest.raises(InputError, match=cause):
        reader(save(text), ReadOptions())
