"""Assemble the provinces' charts and text into a page."""

from microsim.report.kit.page import Block, Bullets, Page
from microsim.report.kit.scenario_words import changes_table
from microsim.report.kit.sections import headed
from microsim.report.kit.style import chart_style
from microsim.report.kit.units import number
from microsim.report.provinces import charts
from microsim.report.provinces.text import ProvincesText

_LIMITS = ("limit_one_path", "limit_records", "limit_derived", "limit_migration")


@chart_style()
def provinces_page(text: ProvincesText) -> Page:
    words, scenario = text.words, text.scenario
    tiles = [charts.depletion_tiles(text), *([charts.transfer_tiles(text)] if text.is_pooled else [])]
    sections: dict[str, list[Block]] = {
        "ranking": [*tiles, text.ranking_table(), *text.cautions()],
        "reform": [changes_table(scenario, words.lang), text.reform_table()],
        "paths": [*charts.reserve_panels(text)],
        "record": [words("record_meaning"), text.record_table(), text.transfer_table(), text.adding_up()],
        "limits": [Bullets([*map(words, _LIMITS), *map(words.retold, text.summary["notes"])])],
    }
    subtitle = words(
        "extent",
        agents=number(scenario.run.agents),
        until=text.until,
        seed=scenario.run.seed,
        base_year=text.base_year,
        pooling=words(f"pooling_{scenario.province.pooling}"),
    )
    return Page(words("title", name=scenario.name), text.headline(), headed(sections, words), words, subtitle)
