"""Assemble the provinces' charts and text into a page."""

from microsim.report.kit.page import Block, Bullets, Page, headed
from microsim.report.kit.scenario_words import changes_table
from microsim.report.kit.style import chart_style
from microsim.report.kit.units import number
from microsim.report.provinces import charts
from microsim.report.provinces.text import ProvincesText

_LIMITS = ("limit_one_path", "limit_records", "limit_derived", "limit_migration")


@chart_style()
def provinces_page(text: ProvincesText) -> Page:
    words, scenario = text.words, text.scenario
    tiles = [charts.depletion_tiles(text), charts.transfer_tiles(text) if text.is_pooled else None]
    sections: dict[str, list[Block | None]] = {
        "ranking": [*tiles, text.ranking_table(), *text.cautions()],
        "reform": [changes_table(scenario, words.lang), text.reform_table()],
        "paths": [*charts.reserve_panels(text)],
        "record": [words("record_meaning"), text.record_table(), text.transfer_table(), text.adding_up()],
        "limits": [Bullets([*map(words, _LIMITS), *map(words.retold, text.summary["notes"])])],
    }
    agents, seed, pooling = number(scenario.run.agents), scenario.run.seed, f"pooling_{scenario.province.pooling}"
    years = {"until": text.until, "base_year": text.base_year}
    subtitle = words("extent", agents=agents, seed=seed, pooling=words(pooling), **years)
    return Page(words("title", name=scenario.name), text.headline(), headed(sections, words), words, subtitle)
