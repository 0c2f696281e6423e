from xml.etree import ElementTree

import pandas as pd

from microsim.report.kit.column_chart import column_axes, finished
from microsim.report.kit.page import Bullets, Page, Section
from microsim.report.kit.style import chart_style
from microsim.report.kit.table import Table
from microsim.support.i18n import Words

NAME = '=1+1 <script>"$x$" & {{ 7*7 }}'


def test_a_users_text_stays_text_in_html_svg_and_csv(tmp_path):
    with chart_style():
        axes = column_axes()
        axes.plot([1, 2], label=f"{NAME}\x01")
        chart = finished(axes, "lines", NAME, "Yuan", pd.DataFrame({"scenario": [NAME]}), note=NAME)
    blocks = [NAME, Bullets([NAME]), Table([NAME, NAME], [[NAME, NAME]], NAME), chart]
    Page(NAME, NAME, [Section(NAME, blocks), Section("Nothing here", [])], Words(), NAME).write(tmp_path)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in html
    assert html.count("{{ 7*7 }}") >= 14
    assert "Nothing here" not in html
    assert f"{NAME}\ufffd" in ElementTree.parse(tmp_path / "charts" / "lines.svg").getroot().itertext()
    assert pd.read_csv(tmp_path / "charts" / "lines.csv")["scenario"][0] == f"'{NAME}"
