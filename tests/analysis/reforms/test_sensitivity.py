import pandas as pd
import pytest

import microsim
from microsim.analysis.calibration.files import shipped_fits
from microsim.scenario.keys import keys_with


def test_each_row_is_a_plain_run_with_one_key_moved(cli):
    assert cli("sensitivity", "--agents", 4000, "--set", "run.until=2035", "--out", "out").status == 0
    table = pd.read_csv("out/sensitivity.csv").set_index(["kind", "case", "change"]).actuarial_balance.sort_index()
    assert len(table["assumption"]) == 2 * (len(keys_with("sensitivity_step")) + len(keys_with("sensitivity_years")))
    for key, change, value in (("economy.gdp_extra_growth", 0.005, 0.005), ("history.joining_pay_link", -0.5, 0)):
        plain = microsim.run(changes={key: value}, agents=4000, until=2035, distribution=False)
        assert table["assumption", key, change] == pytest.approx(plain.summary["actuarial_balance"])
    other_seed = microsim.run(agents=4000, until=2035, seed=2, distribution=False)
    assert table["seed", "2", 0] == pytest.approx(other_seed.summary["actuarial_balance"])
    assert table["fit"].nunique() == len(shipped_fits())
    assert table["assumption", "economy.subsidy_gdp_share"].is_monotonic_increasing
    moves = table["assumption"].groupby("case").nunique()
    # A cap that is not reached, people too young to matter by 2035, and money that the official reserve replaces.
    idle = {
        "membership.highest_coverage",
        "demography.fertility_shift",
        "history.public_transfer_years",
        "history.local_rates_until",
    }
    assert set(moves.index[moves == 1]) <= idle
