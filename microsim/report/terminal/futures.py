"""Print the result of `stochastic`."""

from microsim.analysis.stochastic.results import Futures
from microsim.report.stochastic.text import FuturesText
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes, show_table


def show_futures(futures: Futures, lang: str) -> None:
    text, words = FuturesText(futures, lang, brief=True), Words(lang, "terminal")
    say(text.headline() + "\n")
    for table in (text.fund_table(), text.difference_table(), text.variance_table()):
        if table.rows:
            show_table(table.caption, table.headers, table.rows)
    say_notes(futures.run_info["notes"], lang)
    if reused := futures.run_info["reused"]:
        say(words("reused", reused=f"{reused:,}", new=f"{futures.run_info['simulated']:,}"))
