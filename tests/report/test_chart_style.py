from xml.etree import ElementTree

import matplotlib as mpl
import pandas as pd

from microsim.report.kit.style import Chart, chart_style, new_figure, save_chart, svg_text

AWKWARD = r"$\frac{ <script> & 养老金 $"


@chart_style()
def chart():
    data = pd.DataFrame({"year": [2025, 2026], "value": [1.5, 2.5]})
    figure = new_figure()
    figure.add_subplot(title=AWKWARD).plot(data["year"], data["value"])
    return Chart("example", AWKWARD, figure, data)


def test_user_text_stays_text():
    texts = ElementTree.fromstring(svg_text(chart())).iter("{http://www.w3.org/2000/svg}text")
    assert AWKWARD in [element.text for element in texts]


def test_the_bytes_depend_on_the_chart_alone():
    first = chart()
    svg = svg_text(first)
    with mpl.rc_context({"font.size": 30, "lines.linewidth": 9, "savefig.bbox": "tight"}):
        assert svg_text(chart()) == svg == svg_text(first)
        assert mpl.rcParams["font.size"] == 30


def test_a_chart_is_saved_with_its_numbers(tmp_path):
    save_chart(chart(), tmp_path)
    assert (tmp_path / "example.csv").read_text() == "year,value\n2025,1.5\n2026,2.5\n"
    assert (tmp_path / "example.svg").read_text(encoding="utf-8") == svg_text(chart())
