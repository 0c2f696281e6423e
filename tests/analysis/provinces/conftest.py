import pytest

import microsim


@pytest.fixture(scope="session")
def reform():
    return microsim.provinces("employer-rate-20", agents=4000, until=2050, workers=1)
