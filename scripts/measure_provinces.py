"""Measure the figures of docs/provinces.md. `measure_figures.py` calls this."""

import pandas as pd

import microsim
from microsim.analysis.provinces import record


def provinces() -> dict[str, pd.DataFrame]:
    def errors(answer: microsim.Answer) -> pd.DataFrame:
        backtest = answer.tables["backtest"]
        return record.spending_errors(backtest).set_index("province").assign(revenue=record.revenue_errors(backtest))

    usual = microsim.provinces()
    national = microsim.provinces(changes={"province.extra_indexation": 0, "province.paying_shift": 0}, until=2026)
    by_heads = microsim.provinces(changes={"province.subsidy_by": "retirees"}, until=2026)
    rows = usual.tables["ranking"].set_index("province").join(errors(usual)).join(errors(national), rsuffix="_national")
    scores = {
        name: record.transfer_scores(each.tables["backtest"])
        for name, each in (("revenue", usual), ("retirees", by_heads))
    }
    return {
        "provinces": rows.reset_index(),
        "transfers": pd.concat(scores, names=["subsidy_by"]).reset_index(level=0),
        "provinces_sum": usual.tables["nation"].query("year in [2025, 2030, 2040, 2050]"),
    }
