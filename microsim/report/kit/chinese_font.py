"""The Chinese font that comes with the package, so that neither writer nor reader of a report needs one installed.

It is a part of Noto Sans CJK SC; see `fonts/README.md`.
"""

import base64
import io
import re
from pathlib import Path

FONT_FAMILY = "Microsim Sans SC"
FONT_FILE = Path(__file__).parent / "fonts" / "MicrosimSansSC.ttf"
CHINESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")


def font_face(text: str) -> str:
    """A style rule that holds the glyphs of the Chinese characters in `text`; nothing if it has none."""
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
    heights = "ascent-override: 93%; descent-override: 24%"  # those of the Latin text beside it
    return f'@font-face {{ font-family: "{FONT_FAMILY}"; {heights}; src: url(data:font/woff;base64,{data}); }}'
