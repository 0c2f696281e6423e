"""The population's queue of stages."""

import pytest

from microsim.engine.lives import Lives, draw_vitality
from microsim.model.pension_model import PensionModel

WAYS_TO_READ = {
    "lives": lambda population: population.lives,
    "view": lambda population: population.view(Lives),
    "columns": lambda population: population.columns,
    "layout": lambda population: population.layout,
    "values": lambda population: population.values("vitality", 0),
    "rows": lambda population: population.rows(),
}


@pytest.mark.parametrize("way", WAYS_TO_READ)
def test_reading_the_population_first_runs_what_is_queued(way):
    population = PensionModel(changes={"run.agents": 1000}).population
    vitality, rows = population.lives.vitality, population.rows()
    drawn = vitality[rows]
    vitality[rows] = -1
    population.queue(draw_vitality)
    assert (vitality[rows] == -1).all()
    WAYS_TO_READ[way](population)
    assert (vitality[rows] == drawn).all()  # nobody has lived a year yet, so the same draws come back
