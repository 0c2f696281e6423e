"""Declare every key of a scenario, with its range, meaning and traits. The manual's key reference is made from it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from microsim.files.reader.options import ReadOptions
from microsim.scenario.dated import Dated, by_year, by_year_or_rule
from microsim.scenario.fields import File, Files, Table, described, freeze, within
from microsim.scenario.law_schema import Law
from microsim.scenario.province_schema import Province
from microsim.scenario.uncertainty_schema import Uncertainty
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR

FORMAT_VERSION = 2
DEFAULT_AGENTS = 200_000
JOINING_AGES = range(16, 31, 2)
NOT_A_KEY = "rules_source"
_LIMITS = ("base_floor", "base_cap")


class ByOccupation(Table):
    """This table has one number for each occupation. A bare number sets all four."""

    worker: float
    cadre: float
    public: float
    flexible: float


class Run(Table):
    agents: int | None = within(
        100,
        2e9,
        "Simulated members alive in the base year; by default 200,000, or one for each record.",
        default=None,
        decides_lives="Choose one with --agents.",
        not_an_assumption=True,
    )
    seed: int = within(
        0, 2**32 - 1, "Seed of every draw.", decides_lives="Choose one with --seed.", not_an_assumption=True
    )
    base_year: int = within(
        FIRST_YEAR,
        LAST_PROJECTED_YEAR - 1,
        "Last year before the projection.",
        decides_lives="Choose one with --set run.base_year=YEAR.",
    )
    until: int = within(
        FIRST_YEAR + 1,
        LAST_PROJECTED_YEAR,
        "Last year simulated.",
        must_match="Their balances would cover different years. Choose one with --until.",
        not_an_assumption=True,
    )
    timing: Literal["monthly", "yearly"] = described(
        "With yearly, everyone is born in December, and joins and dies on 1 January, as in aggregate models.",
        decides_lives="Choose one with --set run.timing=monthly.",
    )
    distribution_step: int = within(
        1, 50, "Years between the cross-sections of distribution.csv.", not_an_assumption=True
    )
    shards: int = within(
        1,
        10_000,
        "Independent parts that `microsim run` splits the agents into, to fit in memory.",
        not_an_assumption=True,
    )


class Economy(Table):
    wage_year: int = within(FIRST_YEAR, LAST_PROJECTED_YEAR, "The year in which the average wage is wage_yuan.")
    wage_yuan: float = within(1, 1e9, "Average yearly wage, private firms included, in wage_year.")
    wage_growth: Dated = within(-0.2, 0.4, "Nominal growth of the average wage.", sensitivity_step=0.01)
    wage_file: File = described("A table of wages or their growth by year, which replaces wage_growth in its years.")
    inflation: Dated = within(-0.1, 0.3, "Consumer price inflation.", sensitivity_step=0.01)
    fund_return: Dated = within(
        -0.5, 0.5, "Nominal return on the reserve, and the discount rate of fund indicators.", sensitivity_step=0.01
    )
    portfolio: str = described(
        "A name in data/portfolios.toml, which sets the return after the base year.", valuation_only=True
    )
    gdp_extra_growth: Dated = within(
        -0.05, 0.05, "GDP growth beyond that of the wage times the population of 20-64.", sensitivity_step=0.005
    )
    subsidy_gdp_share: Dated = within(
        0,
        0.2,
        "Fiscal subsidy after the base year; the rule keeps the base year's share of GDP.",
        rule=True,
        valuation_only=True,
        sensitivity_step=0.005,
    )
    subsidy_scale: Dated = within(0, 20, "Multiplies the subsidy after the base year.")
    public_subsidy_share: Dated = within(
        0, 1, "The public-sector fund's part of the subsidy; the rule keeps the base year's.", rule=True
    )
    other_income_gdp_share: Dated = within(
        0,
        0.05,
        "Transfers in and other income after the base year; the rule keeps its share of GDP.",
        rule=True,
        sensitivity_step=0.001,
    )
    opening_reserve: float | None = within(
        -1e16,
        1e16,
        "Reserve at the end of the base year; by default official, or 0 for own members.",
        default=None,
        valuation_only=True,
    )
    lifetime_discount_rate: float = within(
        0,
        0.06,
        "Real discount rate of lifetime benefits and contributions.",
        valuation_only=True,
        must_match="Present values at different rates cannot be subtracted. Choose one with --set "
        "economy.lifetime_discount_rate=RATE.",
    )


class Demography(Table):
    total_fertility: Dated = within(
        0, 8, "Children per woman after the base year; the rule is the UN's.", rule=True, future_only=True
    )
    fertility_shift: Dated = within(-1, 3, "Children per woman added to that.", future_only=True, sensitivity_step=0.3)
    mortality_scale: Dated = within(
        0.1, 5, "Multiplies the nation's death rates after the base year.", future_only=True, sensitivity_step=0.15
    )
    insured_mortality_ratio: float = within(
        0.2, 2, "Members' over the nation's death rate up to 60; 1 from age 100.", sensitivity_step=0.1
    )
    mortality_gradient: float = within(0, 0.9, "Extra death rate of the lowest earner, and less of the highest.")
    life_table: Files = described("Members' own life table: a file, a list of one for each sex, CL1-2, CL3-4 or CL5-6.")
    limit_age: int = within(100, 110, "Members die by the end of the year in which they would reach this age.")
    population_file: Files = described("A file or list of files of population by year, sex and age, to project on.")


class Membership(Table):
    members_file: File = described(
        "Own records, projected from the end of the base year.",
        decides_lives="Give both one file with --members, or run each alone.",
    )
    entrants: bool = described("Whether own records get entrants, in the nation's proportion to active members.")
    expected_file: File = described(
        "Expected members by year, sex and age, in place of official counts and coverage.",
        decides_lives="Name first a scenario with the same members, or run each alone.",
    )
    only_entrants: bool = described(
        "Whether that table, after its first year, holds entrants instead of all members.",
        decides_lives="Choose one with --set membership.only_entrants=true.",
    )
    coverage_gain: float = within(
        -0.5, 0.5, "Further rise in the share of men who join by age 30, in the long run.", sensitivity_step=0.08
    )
    coverage_half_life_years: float = within(
        1, 200, "Years in which coverage goes half the way there.", sensitivity_step=2
    )
    long_run_coverage: float = within(
        0, 0.99, "If above 0, that share tends to this level instead, starting at its recent pace. For past base years."
    )
    trend_years: int = within(1, 20, "Years up to the base year over which that pace is measured.")
    coverage_shift: Dated = within(-0.9, 0.9, "Added to that share after the base year.", future_only=True)
    coverage_age_decline: float = within(
        0, 0.2, "How much lower the aim for coverage is for each year of age past 30.", sensitivity_step=0.01
    )
    late_entry_pace: float = within(
        0.01,
        1,
        "Share of the gap to that aim that closes in a year, past 30.",
        sensitivity_step=0.1,
        added_in="0.2.0",
        off=1,
    )
    highest_coverage: float = within(
        0.3, 0.95, "The most that the share of men who join by 30 reaches in future.", sensitivity_step=0.02
    )
    joined_by_age: list[float] = within(0, 1, "Of those who join young, the share in by ages 16, 18, … 30.")
    entry_delay_years: float = within(-4, 8, "Years added to those ages.", sensitivity_step=1)
    female_coverage_ratio: float = within(0.3, 1.3, "Women's coverage over men's.", sensitivity_step=0.1)
    older_female_coverage: float = within(
        0.3,
        1.3,
        "Multiplies that ratio for older women, fading over twenty birth years.",
        sensitivity_step=0.15,
        added_in="0.2.0",
        off=1,
    )
    older_women_born_by: int = within(
        1900, 2050, "The last birth year to which it applies in full.", sensitivity_step=10
    )
    cadre_share: Dated = within(0, 1, "Cadres among enterprise entrants who are employees.")
    flexible_share: Dated = within(
        0, 1, "Flexible workers among enterprise entrants.", sensitivity_step=0.1, sensitivity_years=3
    )
    leniency: Dated = within(
        0, 5, "Buy-ins and direct pensioners that the law doesn't provide for, over their recent level.", rule=True
    )
    buy_in_half_life_years: float = within(
        0.1, 200, "Under the rule, the years in which that leniency halves.", sensitivity_step=8
    )
    recent_years: int = within(1, 10, "Years up to the base year whose mean is the recent level.", sensitivity_step=2)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        joined = self.joined_by_age
        if len(joined) != len(JOINING_AGES) or joined != sorted(joined) or joined[-1] != 1:
            raise ValueError(f"joined_by_age needs {len(JOINING_AGES)} shares that rise to 1, for ages 16, 18, … 30")
        return self


class Careers(Table):
    start_age: float = within(14, 30, "Age from which service before the accounts is deemed.")
    occupation_pay: ByOccupation = within(
        0.1, 5, "Relative pay. Pay is rescaled so that its mean is the average wage.", sets_averages=True
    )
    gender_pay_gap: float = within(-0.5, 0.7, "How much less women earn in the same occupation.", sets_averages=True)
    peak_age: float = within(20, 70, "Age of highest relative pay.", sets_averages=True)
    age_curvature: float = within(0, 0.005, "Fall in log pay for each squared year from the peak.", sets_averages=True)
    seniority_growth: float = within(-0.05, 0.05, "Further rise in pay for each year of age.", sets_averages=True)
    pay_reference_age: int = within(
        0, 70, "If above 0, pay equals the average wage at this age, not on average.", sets_averages=True
    )
    permanent_deviation: float = within(0, 1.5, "Standard deviation of the permanent part of log pay.")
    shock_persistence: float = within(0, 0.99, "Yearly autocorrelation of the shock to log pay.")
    shock_deviation: float = within(0, 0.6, "Standard deviation of its yearly innovation.")
    declared_share: float = within(0.1, 1.5, "Mean share of pay that enterprise members declared in 2005.")
    declared_share_trend: float = within(-0.1, 0.1, "Yearly log change in that share until declared_trend_until.")
    declared_trend_until: int = within(
        1997, 2100, "The year from which the declared share is constant.", sensitivity_step=3
    )
    declared_scale: Dated = within(
        0.2, 3, "Multiplies the declared share, for reforms of collection.", sensitivity_step=0.1
    )
    full_declaring_share: float = within(
        0,
        1,
        "Share who declare all their pay. The others declare less, to that mean.",
        sensitivity_step=0.2,
        added_in="0.2.0",
        off=0,
    )
    paying_chance: Dated = within(
        0,
        1,
        "Chance that an enterprise member's new spell is one of paying.",
        sensitivity_step=0.08,
        sensitivity_years=2,
    )
    paying_gradient: float = within(0, 1, "How much likelier the lowest earner is not to pay than the average.")
    spell_end_chance: float = within(0, 1, "Yearly chance that a spell of paying or not paying ends.")
    special_early_share: float = within(
        0, 1, "Enterprise employees who retire early for hard work or illness.", sensitivity_step=0.05
    )
    special_early_months: int = within(0, 120, "How early they retire.")
    flexible_early_share: float = within(
        0, 1, "Members who retire as early as flexible retirement allows.", sensitivity_step=0.3
    )
    short_delay_pull: float = within(
        0,
        0.99,
        "How far that share rises towards everyone while the delay is still only months; 0 for not at all.",
        sensitivity_step=0.5,
        added_in="0.2.0",
        off=0,
    )
    flexible_late_share: float = within(0, 1, "Members who retire as late as it allows.")
    keep_paying_share: float = within(
        0, 1, "Share who pay on when five years short; its square when ten short.", sensitivity_step=0.3
    )
    children_per_woman: float = within(0, 5, "Mean number of children, for care credits.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.flexible_early_share + self.flexible_late_share > 1:
            raise ValueError("flexible_early_share and flexible_late_share add up to more than 1")
        return self


class History(Table):
    """These keys describe provincial practice that the national rules and series leave out."""

    opening_pension: float = within(0, 1.5, "Pension of the old cohort at the start, in pension bases.")
    early_indexation_wage_share: float = within(
        0, 1.5, "Pension rises before 2005 over wage growth.", sets_averages=True
    )
    extra_indexation: float = within(
        -0.05, 0.05, "Rise in 2005-15 beyond the announced 10% a year.", sets_averages=True
    )
    extra_indexation_fade: float = within(
        0,
        2,
        "How much higher that was in 2005 than on average, and lower in 2015.",
        sets_averages=True,
        added_in="0.2.0",
        off=0,
    )
    award_top_up: float = within(0, 0.5, "Top-up of enterprise awards to 2005, in pension bases; gone by 2011.")
    late_entrant_service: float = within(0, 1, "Share of later entrants' years before the accounts that is deemed.")
    direct_pension: float = within(0, 1.5, "Pension of those who join as enterprise pensioners, in pension bases.")
    direct_price_years: float = within(0, 15, "What they pay to join, in years of that pension.")
    public_old_pension: float = within(0, 2, "Public-sector pension under the old formula, in pension bases.")
    public_base_share: float = within(
        0.3, 1.5, "Share of public-sector pay that counts in the base, in all years.", added_in="0.2.0", off=1
    )
    public_pilot_ratio: float = within(0, 1.5, "Pensions and bases in the public pilots over those after the merger.")
    public_transfer_years: int = within(
        1, 10, "Years after the merger in which the public sector was enrolled.", sensitivity_step=1
    )
    public_staff: float = within(0, 1e8, "Staff to be enrolled by then. It acts only from a base year before that.")
    public_staff_per_retiree: float = within(1, 10, "The same staff over the pensioners who come in with them.")
    public_arrears_share: float = within(
        0, 1, "Share of the months from merger to enrolment that the fund settled.", added_in="0.2.0", off=0
    )
    joining_pay_link: float = within(
        0, 1, "Share of a pension from outside the formula that follows own pay.", sensitivity_step=0.5
    )
    opening_age_decline: float = within(
        0, 0.3, "How much rarer pensioners were in 1996 for each year past pension age.", sensitivity_step=0.03
    )
    direct_age_decline: float = within(
        0, 0.5, "The same for those who join as enterprise pensioners.", sensitivity_step=0.06
    )
    public_age_decline: float = within(
        0, 0.3, "The same for those who join as public-sector pensioners.", sensitivity_step=0.02
    )
    employer_collection: float = within(0.3, 1, "Share of the employer's rate that was charged at local rates.")
    local_rates_until: int = within(1997, 2100, "The last year of those rates.", sensitivity_step=2)
    national_rate_from: int = within(
        1998, 2100, "The year by which the provinces had come into line.", sensitivity_step=2
    )
    wage_switch_years: float = within(
        0, 15, "Years that the base limits took to move to the all-calibre wage.", added_in="0.2.0", off=0
    )
    targets_file: File = described("Figures for `microsim calibrate` to fit, in place of the official record.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.national_rate_from <= self.local_rates_until:
            raise ValueError("national_rate_from is not after local_rates_until")
        return self


class Annuity(Table):
    enabled: bool = described("Whether the enterprise and occupational annuities are simulated.")
    enterprise_share: Dated = within(0, 1, "Share of enterprise employees in an enterprise annuity.")
    pay_link: float = within(0, 1, "Share of its members who are the best paid; the rest are drawn at random.")
    enterprise_rate: Dated = within(0, 0.3, "Its contribution, as a share of the base.")
    occupational_rate: Dated = within(0, 0.3, "Contribution to the public sector's occupational annuity.")
    investment_return: Dated = within(-0.5, 0.5, "Nominal return on annuity balances.")
    contribution_fee: float = within(0, 0.2, "Share of each contribution taken as a fee.")
    life_table: Files = described("Table that prices the enterprise annuity, given like demography.life_table.")


class Occupation(Table):
    """These keys give one occupation its own values. "rule" means the value that all occupations share."""

    contribution_rate: Dated = within(0, 1.5, "Its whole contribution, as a share of the base.", rule=True)
    account_rate: Dated = within(0, 0.5, "As law.account_rate.", rule=True)
    base_floor: Dated = within(0, 2, "As law.base_floor.", rule=True)
    base_cap: Dated = within(0.5, 100, "As law.base_cap.", rule=True)
    paying_chance: Dated = within(0, 1, "As careers.paying_chance; the public sector's is 1.", rule=True)
    declared_scale: Dated = within(0.2, 3, "As careers.declared_scale; the public sector's is 1.", rule=True)


class Occupations(Table):
    worker: Occupation
    cadre: Occupation
    public: Occupation
    flexible: Occupation


class Responses(Table):
    retirement_share: Dated = within(0, 1, "Share who retire in the month that is worth most to them.")
    discount_rate: float = within(-0.02, 0.3, "The real rate at which they discount.")
    value_of_pay: float = within(-1, 1, "What a month of work is worth to them, net of leisure, over its pay.")
    joining_elasticity: ByOccupation = within(
        0, 5, "Fall in joining, in %, for 1% more on the least cost of a pension."
    )
    paying_elasticity: ByOccupation = within(
        0, 5, "Fall in the chance of paying for 1% more on the least monthly cost."
    )


class Rules(Table):
    """These keys record a user's own rules. Only --rules, or `rules=` in Python, supplies their code."""

    file: str = described("The name of their file, as a record.")
    sha256: str = described("The hash of their code, as a record.", not_an_assumption=True)
    parameter: Dated = within(-1e9, 1e9, "A number that they can read, and that solve and sweep can turn.")


class Scenario(Table):
    format_version: Literal[1, 2] = described("Version of the scenario format.", default=FORMAT_VERSION, label=True)
    name: str = described("Shown in reports; by default the file's name.", label=True)
    description: str = described("One line on what the scenario is.", label=True)
    run: Run = described("Which lives and years are simulated.", not_a_lever=True)
    law: Law
    economy: Economy = described("Wages, prices, returns and the subsidy.", sets_averages=True)
    demography: Demography
    membership: Membership
    careers: Careers
    history: History
    annuity: Annuity
    occupations: Occupations
    province: Province
    responses: Responses = described("How members respond to the law.", future_only=True)
    rules: Rules
    uncertainty: Uncertainty = described("What `stochastic` draws.", not_an_assumption=True)
    read: ReadOptions = described("How files are read.", default=ReadOptions.model_validate({}), not_an_assumption=True)
    rules_source: str = Field("", repr=False)  # not a key: scenario files never hold the code of a user's rules

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.membership.members_file and self.membership.expected_file:
            raise ValueError("membership.members_file and membership.expected_file exclude each other")
        for name, own in self.occupations:
            floor, cap = (by_year_or_rule(getattr(own, key), by_year(getattr(self.law, key))) for key in _LIMITS)
            if (floor > cap).any():
                raise ValueError(f"occupations.{name}: base_floor is above base_cap")
        freeze(self)
        return self

    @property
    def is_national(self) -> bool:
        """Tell whether members follow the official counts, of the nation or a province, and not a user's file."""
        return not (self.membership.members_file or self.membership.expected_file)
