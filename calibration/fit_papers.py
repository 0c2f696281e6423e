"""Print the inputs that two papers leave out, as found from their printed figures: python calibration/fit_papers.py

They go under [fitted] in data/papers/zhao2017.toml and xu2017.toml, and Xu's into scenarios/xu2017*.toml too.
"""

from scipy.optimize import fsolve

from microsim.analysis.papers import xu2017_model, zhao2017_model
from microsim.analysis.papers.scorecard import printed_figures


def fit_zhao2017() -> dict[str, float]:
    printed, start = printed_figures("zhao2017"), zhao2017_model.INPUTS["fitted"]

    def misses(values: list[float]) -> list[float]:
        fitted = dict(zip(start, values, strict=True))
        employees = zhao2017_model.pool(fitted=fitted)["employees"]
        return [
            zhao2017_model.leslie_population(fitted["total_fertility"])[-1].sum() / printed["Population, 2088"] - 1,
            *(employees[year] / printed[f"Employees, {year}"] - 1 for year in (2023, 2088)),
        ]

    return dict(zip(start, fsolve(misses, list(start.values())), strict=True))


def fit_xu2017() -> dict[str, float]:
    printed = printed_figures("xu2017")
    per_yuan = xu2017_model.assessment(xu2017_model.flows(xu2017_model.Case(wage=1, average_pension=1)))
    return {
        "wage": printed["Normal: contribution bases"] / per_yuan.payroll_value,
        "pension": printed["Normal: spending"] / per_yuan.expenditure_value,
    }


if __name__ == "__main__":
    for paper, fitted in (("zhao2017", fit_zhao2017()), ("xu2017", fit_xu2017())):
        print(f"# {paper}", *(f"{name} = {value:.5g}" for name, value in fitted.items()), sep="\n")
