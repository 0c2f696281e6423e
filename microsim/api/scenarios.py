"""List the shipped scenarios."""

import pandas as pd

from microsim.scenario.loading import load_scenario, shipped_scenarios


def scenarios() -> pd.DataFrame:
    """Return the name and description of each shipped scenario."""
    names = shipped_scenarios()
    return pd.DataFrame({"name": names, "description": [load_scenario(name).description for name in names]})
