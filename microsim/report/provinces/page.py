"""The report of all the provinces."""

from microsim.report.kit.page import Block, Bullets, Page, Section
from microsim.report.kit.scenario_words import changes_table
from microsim.report.kit.style import chart_style
from microsim.report.kit.units import number
from microsim.report.provinces import charts
from microsim.report.provinces.text import ProvincesText

_LIMITS = ("limit_one_path", "limit_records", "limit_derived", "limit_migration")


@chart_style()
def provinces_page(text: ProvincesText) -> Page:
    words, scenario = text.words, text.scenario
    tiles = [charts.depletion_tiles(text), *([charts.transfer_tiles(text)] if text.is_pooled else [])]
    reform, transfers = text.reform_table(), text.transfer_table()
    changes = changes_table(scenario, words.lang)
    sections: dict[str, list[Block]] = {
        "ranking": [*tiles, text.ranking_table(), *text.cautions()],
        "reform": [each for each in (changes, reform) if each.rows],
        "paths": [*charts.reserve_panels(text)],
        "record": [words("record_meaning"), text.record_table(), *[transfers] * bool(transfers.rows), text.adding_up()],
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
    shown = [Section(words(f"{name}_heading"), blocks) for name, blocks in sections.items()]
    return Page(words("title", name=scenario.name), text.headline(), shown, words, subtitle)
