"""Every key of a scenario, with its range and meaning. The key reference in the manual is generated from here."""

from typing import Literal, Self

from pydantic import Field, model_validator

from microsim.files.reader.options import ReadOptions
from microsim.scenario.dated import Dated, by_year, by_year_or_rule
from microsim.scenario.fields import File, Files, Table, described, freeze, within
from microsim.scenario.law_schema import Law
from microsim.scenario.province_schema import Province
from microsim.scenario.uncertainty_schema import Uncertainty
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR

FORMAT_VERSION = 1
DEFAULT_AGENTS = 200_000
JOINING_AGES = range(16, 31, 2)
NOT_A_KEY = "rules_source"
_LIMITS = ("base_floor", "base_cap")


class ByOccupation(Table):
    """One number for each occupation. A bare number sets all four."""

    worker: float
    cadre: float
    public: float
    flexible: float


class Run(Table):
    agents: int | None = within(
        100, 2e9, "Simulated members alive in the base year; by default 200,000, or one for each record.", default=None
    )
    seed: int = within(0, 2**32 - 1, "Seed of every draw.")
    base_year: int = within(FIRST_YEAR, LAST_PROJECTED_YEAR - 1, "Last year before the projection.")
    until: int = within(FIRST_YEAR + 1, LAST_PROJECTED_YEAR, "Last year simulated.")
    timing: Literal["monthly", "yearly"] = described(
        "With yearly, everyone is born in December, and joins and dies on 1 January, as in aggregate models."
    )
    distribution_step: int = within(1, 50, "Years between the cross-sections of distribution.csv.")
    shards: int = within(1, 10_000, "Independent parts that `microsim run` splits the agents into, to fit in memory.")


class Economy(Table):
    wage_year: int = within(FIRST_YEAR, LAST_PROJECTED_YEAR, "The year in which the average wage is wage_yuan.")
    wage_yuan: float = within(1, 1e9, "Average yearly wage, private firms included, in wage_year.")
    wage_growth: Dated = within(-0.2, 0.4, "Nominal growth of the average wage.")
    wage_file: File = described("A table of wages or their growth by year, which replaces wage_growth in its years.")
    inflation: Dated = within(-0.1, 0.3, "Consumer price inflation.")
    fund_return: Dated = within(-0.5, 0.5, "Nominal return on the reserve, and the discount rate of fund indicators.")
    portfolio: str = described("A name in data/portfolios.toml, which sets the return after the base year.")
    gdp_extra_growth: Dated = within(-0.05, 0.05, "GDP growth beyond that of the wage times the population of 20-64.")
    subsidy_gdp_share: Dated = within(
        0, 0.2, "Fiscal subsidy after the base year; the rule keeps the base year's share of GDP.", rule=True
    )
    subsidy_scale: Dated = within(0, 20, "Multiplies the subsidy after the base year.")
    public_subsidy_share: Dated = within(
        0, 1, "The public-sector fund's part of the subsidy; the rule keeps the base year's.", rule=True
    )
    other_income_gdp_share: Dated = within(
        0, 0.05, "Transfers in and other income after the base year; the rule keeps its share of GDP.", rule=True
    )
    opening_reserve: float | None = within(
        -1e16, 1e16, "Reserve at the end of the base year; by default official, or 0 for own members.", default=None
    )
    lifetime_discount_rate: float = within(0, 0.06, "Real discount rate of lifetime benefits and contributions.")


class Demography(Table):
    total_fertility: Dated = within(0, 8, "Children per woman after the base year; the rule is the UN's.", rule=True)
    fertility_shift: Dated = within(-1, 3, "Children per woman added to that.")
    mortality_scale: Dated = within(0.1, 5, "Multiplies the nation's death rates after the base year.")
    insured_mortality_ratio: float = within(0.2, 2, "Members' over the nation's death rate up to 60; 1 from age 100.")
    mortality_gradient: float = within(0, 0.9, "Extra death rate of the lowest earner, and less of the highest.")
    life_table: Files = described("Members' own life table: a file, a list of one for each sex, CL1-2, CL3-4 or CL5-6.")
    limit_age: int = within(100, 110, "Members die by the end of the year in which they would reach this age.")
    population_file: Files = described("A file or list of files of population by year, sex and age, to project on.")


class Membership(Table):
    members_file: File = described("Own records, projected from the end of the base year.")
    entrants: bool = described("Whether own records get entrants, in the nation's proportion to active members.")
    expected_file: File = described("Expected members by year, sex and age, in place of official counts and coverage.")
    only_entrants: bool = described("Whether that table, after its first year, holds entrants instead of all members.")
    coverage_gain: float = within(-0.5, 0.5, "Further rise in the share of men who join by age 30, in the long run.")
    coverage_half_life_years: float = within(1, 200, "Years in which coverage goes half the way there.")
    long_run_coverage: float = within(
        0, 0.99, "If above 0, that share tends to this level instead, starting at its recent pace. For past base years."
    )
    trend_years: int = within(1, 20, "Years up to the base year over which that pace is measured.")
    coverage_shift: Dated = within(-0.9, 0.9, "Added to that share after the base year.")
    coverage_age_decline: float = within(0, 0.2, "How much lower the aim for coverage is for each year of age past 30.")
    late_entry_pace: float = within(0.01, 1, "Share of the gap to that aim that closes in a year, past 30.")
    highest_coverage: float = within(0.3, 0.95, "The most that the share of men who join by 30 reaches in future.")
    joined_by_age: list[float] = within(0, 1, "Of those who join young, the share in by ages 16, 18, … 30.")
    entry_delay_years: float = within(-4, 8, "Years added to those ages.")
    female_coverage_ratio: float = within(0.3, 1.3, "Women's coverage over men's.")
    older_female_coverage: float = within(
        0.3, 1.3, "Multiplies that ratio for older women, fading over twenty birth years."
    )
    older_women_born_by: int = within(1900, 2050, "The last birth year to which it applies in full.")
    cadre_share: Dated = within(0, 1, "Cadres among enterprise entrants who are employees.")
    flexible_share: Dated = within(0, 1, "Flexible workers among enterprise entrants.")
    leniency: Dated = within(
        0, 5, "Buy-ins and direct pensioners that the law doesn't provide for, over their recent level.", rule=True
    )
    buy_in_half_life_years: float = within(0.1, 200, "Under the rule, the years in which that leniency halves.")
    recent_years: int = within(1, 10, "Years up to the base year whose mean is the recent level.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        joined = self.joined_by_age
        if len(joined) != len(JOINING_AGES) or joined != sorted(joined) or joined[-1] != 1:
            raise ValueError(f"joined_by_age needs {len(JOINING_AGES)} shares that rise to 1, for ages 16, 18, … 30")
        return self


class Careers(Table):
    start_age: float = within(14, 30, "Age from which service before the accounts is deemed.")
    occupation_pay: ByOccupation = within(0.1, 5, "Relative pay. Pay is rescaled so that its mean is the average wage.")
    gender_pay_gap: float = within(-0.5, 0.7, "How much less women earn in the same occupation.")
    peak_age: float = within(20, 70, "Age of highest relative pay.")
    age_curvature: float = within(0, 0.005, "Fall in log pay for each squared year from the peak.")
    seniority_growth: float = within(-0.05, 0.05, "Further rise in pay for each year of age.")
    pay_reference_age: int = within(0, 70, "If above 0, pay equals the average wage at this age, not on average.")
    permanent_deviation: float = within(0, 1.5, "Standard deviation of the permanent part of log pay.")
    shock_persistence: float = within(0, 0.99, "Yearly autocorrelation of the shock to log pay.")
    shock_deviation: float = within(0, 0.6, "Standard deviation of its yearly innovation.")
    declared_share: float = within(0.1, 1.5, "Mean share of pay that enterprise members declared in 2005.")
    declared_share_trend: float = within(-0.1, 0.1, "Yearly log change in that share until declared_trend_until.")
    declared_trend_until: int = within(1997, 2100, "The year from which the declared share is constant.")
    declared_scale: Dated = within(0.2, 3, "Multiplies the declared share, for reforms of collection.")
    full_declaring_share: float = within(
        0, 1, "Share who declare all their pay. The others declare less, to that mean."
    )
    paying_chance: Dated = within(0, 1, "Chance that an enterprise member's new spell is one of paying.")
    paying_gradient: float = within(0, 1, "How much likelier the lowest earner is not to pay than the average.")
    spell_end_chance: float = within(0, 1, "Yearly chance that a spell of paying or not paying ends.")
    special_early_share: float = within(0, 1, "Enterprise employees who retire early for hard work or illness.")
    special_early_months: int = within(0, 120, "How early they retire.")
    flexible_early_share: float = within(0, 1, "Members who retire as early as flexible retirement allows.")
    short_delay_pull: float = within(
        0, 0.99, "How far that share rises towards everyone while the delay is still only months; 0 for not at all."
    )
    flexible_late_share: float = within(0, 1, "Members who retire as late as it allows.")
    keep_paying_share: float = within(0, 1, "Share who pay on when five years short; its square when ten short.")
    children_per_woman: float = within(0, 5, "Mean number of children, for care credits.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.flexible_early_share + self.flexible_late_share > 1:
            raise ValueError("flexible_early_share and flexible_late_share add up to more than 1")
        return self


class History(Table):
    """Provincial practice that national rules and series leave out."""

    opening_pension: float = within(0, 1.5, "Pension of the old cohort at the start, in pension bases.")
    early_indexation_wage_share: float = within(0, 1.5, "Pension rises before 2005 over wage growth.")
    extra_indexation: float = within(-0.05, 0.05, "Rise in 2005-15 beyond the announced 10% a year.")
    extra_indexation_fade: float = within(0, 2, "How much higher that was in 2005 than on average, and lower in 2015.")
    award_top_up: float = within(0, 0.5, "Top-up of enterprise awards to 2005, in pension bases; gone by 2011.")
    late_entrant_service: float = within(0, 1, "Share of later entrants' years before the accounts that is deemed.")
    direct_pension: float = within(0, 1.5, "Pension of those who join as enterprise pensioners, in pension bases.")
    direct_price_years: float = within(0, 15, "What they pay to join, in years of that pension.")
    public_old_pension: float = within(0, 2, "Public-sector pension under the old formula, in pension bases.")
    public_base_share: float = within(0.3, 1.5, "Share of public-sector pay that counts in the base, in all years.")
    public_pilot_ratio: float = within(0, 1.5, "Pensions and bases in the public pilots over those after the merger.")
    public_transfer_years: int = within(1, 10, "Years after the merger in which the public sector was enrolled.")
    public_staff: float = within(0, 1e8, "Staff to be enrolled by then. It acts only from a base year before that.")
    public_staff_per_retiree: float = within(1, 10, "The same staff over the pensioners who come in with them.")
    public_arrears_share: float = within(0, 1, "Share of the months from merger to enrolment that the fund settled.")
    joining_pay_link: float = within(0, 1, "Share of a pension from outside the formula that follows own pay.")
    opening_age_decline: float = within(
        0, 0.3, "How much rarer pensioners were in 1996 for each year past pension age."
    )
    direct_age_decline: float = within(0, 0.5, "The same for those who join as enterprise pensioners.")
    public_age_decline: float = within(0, 0.3, "The same for those who join as public-sector pensioners.")
    employer_collection: float = within(0.3, 1, "Share of the employer's rate that was charged at local rates.")
    local_rates_until: int = within(1997, 2100, "The last year of those rates.")
    national_rate_from: int = within(1998, 2100, "The year by which the provinces had come into line.")
    wage_switch_years: float = within(0, 15, "Years that the base limits took to move to the all-calibre wage.")
    targets_file: File = described("Figures for `microsim calibrate` to fit, in place of the official record.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.national_rate_from <= self.local_rates_until:
            raise ValueError("national_rate_from is not after local_rates_until")
        return self


class Annuity(Table):
    enterprise_share: Dated = within(0, 1, "Share of enterprise employees in an enterprise annuity.")
    pay_link: float = within(0, 1, "Share of its members who are the best paid; the rest are drawn at random.")
    enterprise_rate: Dated = within(0, 0.3, "Its contribution, as a share of the base.")
    occupational_rate: Dated = within(0, 0.3, "Contribution to the public sector's occupational annuity.")
    investment_return: Dated = within(-0.5, 0.5, "Nominal return on annuity balances.")
    contribution_fee: float = within(0, 0.2, "Share of each contribution taken as a fee.")
    life_table: Files = described("Table that prices the enterprise annuity, given like demography.life_table.")


class Occupation(Table):
    """One occupation's own values. The rule is the common value."""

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
    """How members respond to the law after the base year."""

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
    """A user's own rules. Only --rules, or `rules=` in Python, supplies their code."""

    file: str = described("The name of their file, as a record.")
    sha256: str = described("The hash of their code, as a record.")
    parameter: Dated = within(-1e9, 1e9, "A number that they can read, and that solve and sweep can turn.")


class Scenario(Table):
    format_version: int = described("Version of the scenario format.")
    name: str = described("Shown in reports; by default the file's name.")
    description: str = described("One line on what the scenario is.")
    run: Run
    law: Law
    economy: Economy
    demography: Demography
    membership: Membership
    careers: Careers
    history: History
    annuity: Annuity
    occupations: Occupations
    province: Province
    responses: Responses
    rules: Rules
    uncertainty: Uncertainty
    read: ReadOptions = ReadOptions.model_validate({})
    rules_source: str = Field("", repr=False)  # no key: it is never read from a scenario file, nor written to one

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
        """Whether members follow the official counts, of the nation or a province, rather than a user's file."""
        return not (self.membership.members_file or self.membership.expected_file)
