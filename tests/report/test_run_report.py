import base64
import io
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from fontTools.ttLib import TTFont

import microsim
from microsim.files.shipped.national import official
from microsim.report.kit.style import Chart
from microsim.report.run.fund_sections import reserve_charts
from microsim.report.run.page import run_page
from microsim.report.run.view import RunView

FUND_CHARTS = {"reserve", "income_and_cost", "yearly_balance", "members", "support_ratio"}
DEBT_CHARTS = {"implicit_debt", "unfunded_obligation", "transition_cost"}
BACKTEST_CHARTS = {f"backtest_{name}" for name in ("workers", "retirees", "contributions", "expenditure")}
PERSON_CHARTS = {"pension_by_sex", "gender_gap", "replacement_rate", "internal_rate_of_return"}


def numbers(report, name):
    return pd.read_csv(report.folder / "charts" / f"{name}.csv")


def saved_charts(report, suffix="svg"):
    return {path.stem for path in report.folder.glob(f"charts/*.{suffix}")}


def blocks(page, kind):
    return [block for section in page.sections for block in section.blocks if isinstance(block, kind)]


def charts(page):
    found = {chart.name: chart for chart in blocks(page, Chart)}
    for chart in found.values():
        assert len(chart.data) > 1
        assert chart.data.select_dtypes(float).any(axis=None), chart.name
    return found


def test_every_chart_is_in_the_page_and_saved_with_its_numbers_and_unit(english):
    names = saved_charts(english)
    assert names >= FUND_CHARTS | BACKTEST_CHARTS | PERSON_CHARTS | {"ages_2025", "ages_2050"}
    assert names == saved_charts(english, "csv") == set(re.findall(r'<figure id="chart-(\w+)"', english.html))
    for name in names:
        texts = set(ElementTree.parse(english.folder / "charts" / f"{name}.svg").getroot().itertext())
        assert numbers(english, name)["unit"][0] in texts


def test_the_charts_numbers_are_the_funds(english):
    fund = english.results.fund
    flows, balance = numbers(english, "income_and_cost"), numbers(english, "yearly_balance")
    assert np.allclose(flows["expenditure"], 100 * fund.expenditure / fund.gdp)
    assert np.allclose(flows["income"], 100 * (fund.contributions + fund.subsidy + fund.other_income) / fund.gdp)
    assert balance["unit"][0] == "Trillion yuan, 2025 prices"
    unaided = fund.contributions + fund.other_income - fund.expenditure
    assert np.allclose(1e12 * balance["without_subsidy"], unaided / fund.price_level)
    assert np.allclose(numbers(english, "support_ratio")["workers"], fund.workers / fund.retirees)
    ages, year = numbers(english, "ages_2050"), fund.set_index("year").loc[2050]
    assert ages["unit"][0] == "Million persons"
    assert 1e6 * ages["members"].sum() == pytest.approx(year.workers + year.retirees)
    pensions = numbers(english, "pension_by_sex").set_index("year").loc[2050]
    assert pensions.female < year.mean_pension / 12 / year.price_level < pensions.male
    gaps = numbers(english, "gender_gap")
    assert np.allclose(gaps.filter(like="_from_").sum(axis="columns"), gaps["gender_gap"])


def test_the_backtest_is_the_runs_own_and_says_what_is_no_evidence(english):
    rows = numbers(english, "backtest_expenditure").set_index("year")
    assert np.allclose(1e12 * rows["simulated"], english.results.fund.set_index("year").expenditure.loc[:2025])
    assert 1e12 * rows.loc[2020, "official"] == pytest.approx(official("expenditure")[2020])
    for label in ("Workers (aligned)", "Retirees (aligned)", "Contributions (fitted)", "Expenditure (fitted)"):
        assert label in english.html


def test_a_vast_debt_does_not_flatten_the_reserve(nation):
    share = np.interp(nation.fund.year, [1997, 2040, 2049.5, 2100], [0, 0.1, 0, -5])
    fund = nation.fund.assign(reserve=share * nation.fund.gdp, subsidy=0.0)
    close, whole = reserve_charts(
        RunView(replace(nation, fund=fund, summary=nation.summary | {"depletion_year": 2050}))
    )
    low, high = close.figure.axes[0].get_ylim()
    assert -10 < low < 0 < 10 < high < 15
    assert 2050 < close.data.year.max() < 2060
    assert whole.data.reserve.iloc[-1] == pytest.approx(-500)
    sound = replace(nation, fund=fund.assign(reserve=fund.gdp), summary=nation.summary | {"depletion_year": None})
    assert len(reserve_charts(RunView(sound))) == 1


def test_eight_records_get_no_gdp_backtest_or_charts_of_groups(own_members):
    assert saved_charts(own_members) - {"reserve_all_years"} == FUND_CHARTS | DEBT_CHARTS | {"ages_2025", "ages_2050"}
    assert numbers(own_members, "ages_2025")["members"].sum() == 8
    assert "Too few simulated lives" in own_members.html
    assert not re.search("GDP|[Tt]rillion|With subsidy", own_members.html)


def test_a_papers_scenario_is_measured_against_its_payroll():
    page = run_page(microsim.run("zhao2017", agents=500, until=2045))
    found = charts(page)
    assert not set(found) & (BACKTEST_CHARTS | PERSON_CHARTS)
    assert np.allclose(found["income_and_cost"].data["contributions"], 20)  # the paper's rate
    assert "with no subsidy" in page.headline


def test_a_run_of_history_alone_projects_nothing():
    page = run_page(microsim.run(agents=500, until=2020, distribution=False))
    assert set(charts(page)) == FUND_CHARTS | BACKTEST_CHARTS | {"transition_cost"}
    assert "history only" in page.headline
    assert not any("negative reserve" in text for text in blocks(page, str))


def test_a_single_year_gets_no_lines():
    assert not charts(run_page(microsim.run(agents=200, until=1997, distribution=False)))


def test_a_changed_past_is_not_held_against_the_record():
    page = run_page(microsim.run("baseline", {"law.employer_rate": {2010: 0.3}}, agents=500, until=2030))
    assert not set(charts(page)) & BACKTEST_CHARTS
    assert any("not meant to match the record" in text for text in blocks(page, str))
    assert "differ from the baseline: 1" in page.subtitle


def test_a_run_loaded_back_gives_the_same_bytes(own_members, tmp_path):
    microsim.load_results(own_members.folder).save(tmp_path)
    for path in (own_members.folder / "report.html", *own_members.folder.glob("charts/*")):
        assert (tmp_path / path.relative_to(own_members.folder)).read_bytes() == path.read_bytes(), path.name


def test_the_chinese_report_carries_its_glyphs(chinese):
    woff = base64.b64decode(re.search(r"font/woff;base64,([^)]+)", chinese.html)[1])
    latin = Path(mpl.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
    glyphs = {*TTFont(io.BytesIO(woff)).getBestCmap(), *TTFont(io.BytesIO(latin.read_bytes())).getBestCmap()}
    assert not {character for character in chinese.html if ord(character) not in glyphs} - {"\n"}
    assert numbers(chinese, "yearly_balance")["unit"][0] == "万亿元（2025年不变价）"


def test_the_command_takes_a_language_or_no_report(cli):
    small = ("run", "--agents", 200, "--until", 1997, "--out", "out")
    assert cli(*small, "--lang", "zh").status == 0
    assert '<html lang="zh-Hans">' in Path("out/report.html").read_text(encoding="utf-8")
    refused = cli(*small, "--lang", "fr")
    assert (refused.status, Path("out/report.html").exists()) == (2, True)
    assert "en or zh" in refused.err
    assert cli(*small, "--no-report").status == 0
    assert not Path("out/report.html").exists()
    assert not Path("out/charts").exists()


def test_a_top_up_keeps_the_decades_that_it_distorts_out_of_the_gap_chart(tmp_path):
    microsim.run(changes={"history.award_top_up": 0.19}, agents=4000).save(tmp_path)
    assert pd.read_csv(tmp_path / "charts" / "gender_gap.csv").birth_decade.min() == "1970s"
    assert "born before 1970 are left out" in (tmp_path / "report.html").read_text("utf-8")
