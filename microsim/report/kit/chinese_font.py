"""Embed a subset of Noto Sans CJK SC in reports, so that nobody has to install it. See `fonts/README.md`."""

import base64
import io
import re
from pathlib import Path

FONT_FAMILY = "Microsim Sans SC"
FONT_FILE = Path(__file__).parent / "fonts" / "MicrosimSansSC.ttf"
CHINESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")


def font_face(text: str) -> str:
    """Return a CSS rule that embeds the glyphs of the Chinese characters in `text`, or "" if there are none."""
    if not (characters := set(CHINESE.findall(text))):
        return ""
    from fontTools import subset, ttLib

    font, file = ttLib.TTFont(FONT_FILE, recalcTimestamp=False, recalcBBoxes=False), io.BytesIO()
    cutter = subset.Subsetter(subset.Options(name_IDs=["*"]))  # the names carry the licence
    cutter.populate(unicodes=map(ord, characters))
    cutter.subset(font)
    font.flavor = "woff"
    font.save(file)
    data = base64.b64encode(file.getvalue()).decode()
    heights = "ascent-override: 93%; descent-override: 24%"  # match the Latin text's line height
    return f'@font-face {{ font-family: "{FONT_FAMILY}"; {heights}; src: url(data:font/woff;base64,{data}); }}'
