import re
from string import Formatter

import pytest
from fontTools.ttLib import TTFont
from hypothesis import example, given
from hypothesis import strategies as st

import microsim
from microsim.report.kit.chinese_font import CHINESE, FONT_FILE
from microsim.support.errors import InputError
from microsim.support.i18n import CATALOGUE_DIR, LANGUAGES, Words, catalogue, note

CATALOGUES = sorted(path.stem for path in CATALOGUE_DIR.glob("*.toml"))


def blanks(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_entry_is_translated_with_the_same_blanks(name):
    for key, texts in catalogue(name).items():
        assert set(texts) == set(LANGUAGES), key
        assert blanks(texts["en"]) == blanks(texts["zh"]), key
        if re.search("[a-z]{3}", re.sub("{.*?}", "", texts["en"])):
            assert re.search("[一-鿿]", texts["zh"]), key


def test_the_shipped_font_has_every_character_of_the_catalogues():
    text = "".join(texts["zh"] for name in CATALOGUES for texts in catalogue(name).values())
    with TTFont(FONT_FILE) as font:
        missing = set(CHINESE.findall(text)) - set(map(chr, font.getBestCmap()))
    assert not missing, "run scripts/cut_chinese_font.py"


def test_braces_in_a_users_text_are_not_blanks():
    assert Words("en")("none_by", until="{year}") == "none by {year}"


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="en or zh, not in 'fr'"):
        Words("fr")


@pytest.mark.parametrize("key", catalogue("notes"))
@given(data=st.data())
def test_every_note_is_recognised_by_its_english_wording(key, data):
    texts = catalogue("notes")[key]
    values = {
        name: data.draw(st.text("0123456789,.%-_/\\{}(ab改\n", min_size=1)) for name in sorted(blanks(texts["en"]))
    }
    for lang in LANGUAGES:
        assert Words(lang).retold(note(key, **values)) == texts[lang].format(**values)


@given(st.text())
@example("My own note: {year} agents are too few.")
@example(note("few_records") + " So I ran it twice.")
def test_a_users_own_note_is_left_alone(text):
    assert Words("zh").retold(text) == text


def test_notes_are_translated_after_saving_and_loading(tmp_path):
    results = microsim.run(agents=300, until=2026, distribution=False)
    results.save(tmp_path, report=False)
    loaded = microsim.load_results(tmp_path)
    assert loaded.describe("zh") == results.describe("zh")
    assert any(line.startswith("300个模拟个体") for line in loaded.describe("zh"))
