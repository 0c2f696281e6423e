"""The one regression baseline: the program's own output, kept to show unintended changes. It proves nothing right.

After an intended change, run this file to rewrite it.
"""

from pathlib import Path

import pandas as pd

import microsim

STORED = Path(__file__).with_name("regression_baseline.csv")


def current():
    fund = microsim.run(agents=20_000, distribution=False).fund
    return fund.loc[fund.year % 10 == 0, "year":"gdp"].drop(columns=["interest", "reserve"]).reset_index(drop=True)


def test_the_baseline_has_not_moved():
    # Another processor rounds differently, which can move a few agents.
    pd.testing.assert_frame_equal(current(), pd.read_csv(STORED), rtol=0.003, check_dtype=False)


if __name__ == "__main__":
    current().to_csv(STORED, index=False, float_format="%.6g")
