"""Refit data/provinces/fitted.csv, after any change to the national fit: python calibration/fit_provinces.py"""

import pandas as pd

from microsim.analysis.provinces.fitting import fitted_scalars
from microsim.analysis.provinces.runs import AGENTS_PER_PROVINCE
from microsim.files.shipped.provinces import PROVINCE_DIR, PROVINCES
from microsim.runs.parallel.pool import finished_tasks
from microsim.scenario.loading import load_scenario


def main(agents: int = AGENTS_PER_PROVINCE) -> None:
    scenarios = [load_scenario(changes={"province.name": name, "run.agents": agents}) for name in PROVINCES]
    with finished_tasks(fitted_scalars, scenarios) as results:
        fits = pd.DataFrame({PROVINCES[position]: values for position, values in results})
    fits[list(PROVINCES)].T.to_csv(PROVINCE_DIR / "fitted.csv", index_label="province", lineterminator="\n")


if __name__ == "__main__":
    main()
