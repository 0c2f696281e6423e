"""Print the result of `stochastic`."""

from microsim.analysis.stochastic.results import Futures
from microsim.report.kit.table import show_tables
from microsim.report.stochastic.text import FuturesText
from microsim.support.i18n import Words
from microsim.support.terminal import say, say_notes


def show_futures(futures: Futures, lang: str) -> None:
    text, words = FuturesText(futures, lang, brief=True), Words(lang, "terminal")
    say(text.headline() + "\n")
    show_tables(text.fund_table(), text.difference_table(), text.variance_table())
    say_notes(futures.run_info["notes"], lang)
    if reused := futures.run_info["reused"]:
        say(words("reused", reused=f"{reused:,}", new=f"{futures.run_info['simulated']:,}"))
