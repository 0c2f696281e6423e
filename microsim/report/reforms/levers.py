"""Describe levers and the results of `microsim solve` in words."""

from microsim.analysis.reforms.levers import NAMED_LEVERS, RETIREMENT_AGE, Lever
from microsim.analysis.reforms.solve import Solution
from microsim.report.reforms.text import main_case, points
from microsim.support.i18n import Words


def lever_title(lever: Lever, words: Words) -> str:
    return words(f"lever_{lever.name}") if lever.name in NAMED_LEVERS else lever.key


def lever_value(lever: Lever, value: float) -> str:
    """Format a named rate as a percentage, and any other lever's value as a user would type it."""
    is_rate = lever.name in NAMED_LEVERS and lever is not RETIREMENT_AGE
    return (f"{100 * value:.6g}%" if is_rate else f"{value:.8g}").replace("-", "−")


def lever_notes(levers: list[Lever], start: int, words: Words) -> list[str]:
    return [words(f"about_{lever.name}", start=start) for lever in levers if lever.name in NAMED_LEVERS]


def solution_sentence(solution: Solution, words: Words) -> str:
    lever = solution.lever

    def shown(value: float) -> str:
        years, months = divmod(round(12 * value), 12)
        if lever is RETIREMENT_AGE and months:
            return words("years_and_months", years=years, months=months)
        return lever_value(lever, value)

    title = lever_title(lever, words)
    return words(
        "solved" if solution.found else "unsolved" if solution.balance < 0 else "in_surplus",
        setting=words("setting", lever=title, start=solution.start) if lever.takes_start else title,
        years=solution.trials["valuation_years"][0],
        case=words(main_case(solution.trials)[0] if solution.subsidy else "without_subsidy").lower(),
        balance=points(solution.balance),
        **{name: shown(getattr(solution, name)) for name in ("value", "low", "high")},
    )
