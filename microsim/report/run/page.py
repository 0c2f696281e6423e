"""Assemble the report of one run from its sections."""

from dataclasses import replace
from pathlib import PureWindowsPath

from microsim.report.kit.page import Block, Bullets, Page, Section
from microsim.report.kit.scenario_words import assumptions, changes_table, key_name, value_text
from microsim.report.kit.style import chart_style
from microsim.report.kit.table import Table
from microsim.report.kit.units import number, percent
from microsim.report.run.backtest_section import backtest_section
from microsim.report.run.debt_section import debt_section
from microsim.report.run.distribution_sections import distribution_sections
from microsim.report.run.fund_sections import income_section, reserve_section
from microsim.report.run.headline import headline, indicator_table
from microsim.report.run.member_section import member_section
from microsim.report.run.view import RunView
from microsim.runs.results import Results
from microsim.scenario.dated import RULE, after_year
from microsim.scenario.loading import baseline
from microsim.support.groups import FUNDS

_MAIN_KEYS = (
    *("law.employer_rate", "law.employee_rate", "law.indexation", "law.indexation_wage_share"),
    *("law.notional_rate", "law.notional_wage_share", "demography.total_fertility", "membership.coverage_gain"),
    *("membership.leniency", "careers.full_declaring_share"),
)
# Each of these keys has an effect only in years in which the key paired with it is set to "rule".
_UNDER_RULE = {"law.indexation_wage_share": "law.indexation", "law.notional_wage_share": "law.notional_rate"}


@chart_style()
def run_page(results: Results, lang: str = "en") -> Page:
    run = RunView(results, lang)
    changes = changes_table(run.scenario, run.words.lang)
    sections = [
        _indicator_section(run),
        reserve_section(run),
        income_section(run),
        debt_section(run),
        member_section(run),
        backtest_section(run),
        *distribution_sections(run),
        _assumption_section(run, changes),
        _limit_section(run),
    ]
    title, subtitle = run.words("title", name=run.scenario.name), _subtitle(run, len(changes.rows))
    return Page(title, headline(run.summary, run.words, run.subsidised), sections, run.words, subtitle)


def _subtitle(run: RunView, changes: int) -> str:
    words, scenario, membership = run.words, run.scenario, run.scenario.membership
    file = PureWindowsPath(membership.members_file or membership.expected_file).name
    kind = "records_open" if membership.entrants else "records_closed"
    members = "the_nation" if scenario.is_national else kind if membership.members_file else "expected_members"
    lives = number(run.results.run_info["lives"])
    return words.sentences(
        words("one_province", province=run.province) if run.province else "",
        "" if run.province and scenario.is_national else words(members, file=file),
        words("extent", first=run.first_year, last=run.summary["until"], lives=lives, seed=scenario.run.seed),
        words("changed_count", count=changes) if changes else "",
    )


def _indicator_section(run: RunView) -> Section:
    words, summary = run.words, run.summary
    if not run.projects:
        return Section("", [])
    cases = {words("with_subsidy"): summary} if run.subsidised else {}
    cases[words("without_subsidy")] = summary["without_subsidy"]
    meaning = words.sentences(
        words("deficit_meaning"),
        words("balance_meaning", years=summary["valuation_years"]) if summary["actuarial_balance"] is not None else "",
        words("subsidy_meaning", year=run.base_year) if run.subsidised else "",
    )
    blocks: list[Block] = [indicator_table(cases, summary, words), words("one_path"), meaning]
    if run.province and run.scenario.is_national:
        blocks.insert(1, words("on_its_own", province=run.province, base_year=run.base_year))
    if run.scenario.is_national and all(summary[fund] for fund in FUNDS):
        by_fund = indicator_table({words(f"fund_{fund}"): summary[fund] for fund in FUNDS}, summary, words)
        blocks += [replace(by_fund, caption=words("funds_caption")), words("funds_meaning")]
    return Section(words("indicator_heading"), blocks)


def _assumption_section(run: RunView, changes: Table) -> Section:
    words, scenario, behaviour = run.words, run.scenario, run.results.run_info["behaviour"]
    # A baseline changed with --set keeps its description, which is then no longer true.
    is_described = scenario.description not in ("", baseline().description)
    blocks: list[Block] = [
        words("description", text=words.description(scenario.name, scenario.description)) if is_described else "",
        changes if changes.rows else words("no_changes"),
        words("behaviour", name=behaviour) if behaviour else "",
        words("own_rules", file=scenario.rules.file) if scenario.rules.sha256 else "",
        *([_economy_table(run), _rules_table(run)] if run.projects else []),
        words("every_key"),
    ]
    if run.summary["notes"]:
        blocks += [words("notes"), Bullets([*map(words.retold, run.summary["notes"])])]
    return Section(words("assumptions_heading"), blocks)


def _economy_table(run: RunView) -> Table:
    fund = run.fund
    # The run's first year has no growth rate.
    years = sorted({min(max(year, run.first_year + 1), run.last_year) for year in run.milestones})
    rates = {
        "economy.wage_growth": fund["average_wage"] / fund["average_wage"].shift() - 1,
        "economy.inflation": fund["price_level"] / fund["price_level"].shift() - 1,
        "economy.fund_return": fund["fund_return"],
    }
    if run.subsidised:
        rates["economy.subsidy_gdp_share"] = fund["subsidy"] / fund["gdp"]
    rows = [(key_name(key, run.words), *map(percent, rate.loc[years])) for key, rate in rates.items()]
    return Table(("", *map(str, years)), rows, run.words("economy_caption"))


def _rules_table(run: RunView) -> Table:
    words, values, start = run.words, assumptions(run.scenario), str(run.base_year + 1)
    rises = [f"law.retirement.{name}" for name in ("reform", "further") if values[f"law.retirement.{name}.enabled"]]
    ages = ["law.retirement.old_age"]
    for rise in rises:
        if any(age > dict(values[ages[-1]])[table] for table, age in values[f"{rise}.final_age"]):
            ages.append(f"{rise}.final_age")
    keys = [
        key
        for key in (*ages, *_MAIN_KEYS)
        if (key.startswith("law.") or run.scenario.is_national)
        and (key not in _UNDER_RULE or RULE in after_year(values[_UNDER_RULE[key]], run.base_year).values())
    ]
    rows = [(key_name(key, words), value_text(key, values[key], words, start)) for key in keys]
    return Table((words("setting"), words("this_scenario")), rows, words("rules_caption"), prose=True)


def _limit_section(run: RunView) -> Section:
    national = run.scenario.is_national
    limits = {
        "limit_projection": run.projects,
        "limit_coverage": run.projects and national,
        "limit_own_members": not national,
        "limit_one_scheme": not run.province,
        **dict.fromkeys(("limit_records", "limit_derived", "limit_migration"), bool(run.province) and national),
        "limit_no_response": True,
        "limit_sampling": True,
        "limit_outside": True,
    }
    return Section(run.words("limits_heading"), [Bullets([run.words(key) for key, holds in limits.items() if holds])])
