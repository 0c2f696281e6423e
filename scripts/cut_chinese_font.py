"""Cut the reports' Chinese font from Noto Sans CJK: python scripts/cut_chinese_font.py NotoSansCJK-Regular.ttc"""

import sys
from contextlib import suppress

from fontTools import subset, ttLib
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from microsim.report.kit.chinese_font import CHINESE, FONT_FAMILY, FONT_FILE
from microsim.support.i18n import CATALOGUE_DIR

PUNCTUATION_ROWS, COMMON_CHARACTER_ROWS = (0xA1, 0xA3), range(0xB0, 0xD8)  # of GB 2312
NAMES = {1: FONT_FAMILY, 3: FONT_FAMILY, 4: FONT_FAMILY, 6: FONT_FAMILY.replace(" ", "")}


def characters() -> set[str]:
    text = "".join(path.read_text(encoding="utf-8") for path in CATALOGUE_DIR.glob("*.toml"))
    for row in (*PUNCTUATION_ROWS, *COMMON_CHARACTER_ROWS):
        for cell in range(0xA1, 0xFF):
            with suppress(UnicodeDecodeError):
                text += bytes((row, cell)).decode("gb2312")
    return set(CHINESE.findall(text))


def make_truetype(font: ttLib.TTFont) -> None:
    """Matplotlib declares any font in a PDF to be TrueType, and strict readers refuse one that is not."""
    outlines, glyphs = font.getGlyphSet(), {}
    for name in font.getGlyphOrder():
        pen = TTGlyphPen(None)
        outlines[name].draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
        glyphs[name] = pen.glyph()
    del font["CFF "]
    font.sfntVersion = "\0\1\0\0"
    builder = FontBuilder(font=font)
    builder.isTTF = True
    builder.setupGlyf(glyphs)
    builder.setupMaxp()
    builder.setupHorizontalMetrics({name: (font["hmtx"][name][0], glyphs[name].xMin) for name in glyphs})


def main(collection: str) -> None:
    fonts = ttLib.TTCollection(collection, recalcTimestamp=False)
    font = next(font for font in fonts if font["name"].getDebugName(1) == "Noto Sans CJK SC")
    options = subset.Options(layout_features=[], hinting=False, desubroutinize=True, name_IDs=[*range(7), 13, 14])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "BASE", "VORG", "vhea", "vmtx"]
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=map(ord, characters()))
    cutter.subset(font)
    for record in font["name"].names:
        if record.nameID in NAMES:
            record.string = NAMES[record.nameID]
    make_truetype(font)
    font.save(FONT_FILE)


if __name__ == "__main__":
    main(sys.argv[1])
