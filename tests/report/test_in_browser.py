import html
import json
import os
import re
import subprocess
from pathlib import Path

import matplotlib as mpl
import pytest

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--hide-scrollbars", "--virtual-time-budget=5000", "--dump-dom"),
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
)
WIDTHS = {"phone": 360, "desktop": 1200}
VIEWS = [f"{report} {screen}" for report in ("english", "chinese", "own_members") for screen in WIDTHS]


@pytest.fixture(scope="module")
def seen(request, chromium, tmp_path_factory):
    """Open each report at each width, in a browser whose only fonts (on Linux) are matplotlib's, with no Chinese."""
    folder, frames = tmp_path_factory.mktemp("browser"), []
    for view in VIEWS:
        report, screen = view.split()
        source = html.escape(request.getfixturevalue(report).html)
        frames.append(f'<iframe name="{view}" width="{WIDTHS[screen]}" height="800" srcdoc="{source}"></iframe>')
    script = Path(__file__).with_name("measure.js").read_text()
    page, fonts = folder / "frames.html", folder / "fonts.conf"
    page.write_text(f'<!DOCTYPE html><meta charset="utf-8"><script>{script}</script>{"".join(frames)}', "utf-8")
    fonts.write_text(
        f"<fontconfig><dir>{mpl.get_data_path()}/fonts/ttf</dir><cachedir>{folder}</cachedir>"
        "<alias><family>system-ui</family><prefer><family>DejaVu Sans</family></prefer></alias></fontconfig>"
    )
    command = [chromium, *FLAGS, f"--user-data-dir={folder / 'profile'}", page.as_uri()]
    done = subprocess.run(command, capture_output=True, timeout=120, env=os.environ | {"FONTCONFIG_FILE": str(fonts)})
    assert done.returncode == 0, done.stderr
    return json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout.decode(), re.DOTALL)[1]))


@pytest.mark.parametrize("view", VIEWS)
def test_the_page_fits_is_legible_and_asks_for_nothing(seen, view):
    found = seen[view]
    assert (found["overflow"], found["boxes_that_scroll"]) == (0, 0)
    assert found["least_text_pixels"] >= 11
    assert found["collisions"] == []
    assert found["requests"] == []
    assert found["missing_glyphs"] == []


def test_a_users_text_stays_text(seen, own_members):
    found = seen["own_members phone"]
    assert found["title"] == found["heading"] == f"Pension fund report: {own_members.results.scenario.name}"
    assert found["active_elements"] == 0
