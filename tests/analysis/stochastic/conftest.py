from pathlib import Path

import pytest

from microsim import stochastic


@pytest.fixture(scope="session")
def small():
    """Return the options of a quick run."""
    return {"agents": 1000, "until": 2030}


@pytest.fixture(scope="session")
def reference_folder(small, tmp_path_factory):
    """Return a folder of six futures, made in this process without interruption."""
    folder = tmp_path_factory.mktemp("futures")
    stochastic(runs=6, variance_pairs=2, workers=1, checkpoint=folder, **small).save(folder, report=False)
    return folder


@pytest.fixture(scope="session")
def tables():
    return lambda folder: {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
