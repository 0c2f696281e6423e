"""Redraw the README's chart, docs/charts/reserve.svg, from the baseline: python calibration/draw_readme_chart.py"""

from pathlib import Path

import microsim
from microsim.report.fund_sections import reserve_charts
from microsim.report.run_view import RunView
from microsim.report.style import save_chart

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "charts"

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    save_chart(reserve_charts(RunView(microsim.run(distribution=False)))[0], FOLDER)
