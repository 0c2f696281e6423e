"""The most memory that a long sweep and a long use of the explorer take. Needs the `test` extra, and Chromium."""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread

import psutil
from explorer import MOVE, REFINE
from playwright.sync_api import sync_playwright
from trees import verdict

MOVES, TARGET_MEGABYTES = 200, 700
SWEEP = "sweep contribution-rate=0.16:0.35:20 retirement-age=63:67.75:20 --agents 2000"


@contextmanager
def watched(name: str, arguments: str) -> Iterator[subprocess.Popen]:
    """Run a command, and print the most memory that its processes held together. Shared pages count once."""
    sizes = []

    def watch(process: psutil.Process) -> None:
        while command.poll() is None:
            with suppress(psutil.Error):
                sizes.append(sum(each.memory_full_info().pss for each in (process, *process.children(recursive=True))))
            time.sleep(0.1)

    line = [sys.executable, "-m", "microsim", *arguments.split()]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, text=True) as command,
    ):
        Thread(target=watch, args=[psutil.Process(command.pid)]).start()
        try:
            yield command
        finally:
            command.terminate()
    megabytes = max(sizes) / 1e6
    print(f"{name}: {megabytes:.0f} MB, against {TARGET_MEGABYTES}: {verdict(megabytes < TARGET_MEGABYTES)}")


def main() -> None:
    for workers in (1, 2):
        with watched(f"A sweep of 20 x 20 with --workers {workers}", f"{SWEEP} --workers {workers}") as sweep:
            sweep.communicate()
            if sweep.returncode:
                sys.exit("The sweep failed.")
    with watched(f"{MOVES} moves in the explorer", "explore --no-browser --port 0") as server, sync_playwright() as own:
        page = own.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(re.search(r"http\S+", server.stdout.readline())[0])
        page.evaluate(REFINE)
        sliders = page.eval_on_selector_all("[type=range]", "all => all.map(each => each.id)")
        for move in range(MOVES):
            page.evaluate(MOVE, [sliders[move % len(sliders)], (move * 0.37) % 1, 100 * (move % 4)])
            if move % 10 == 9:
                page.evaluate(REFINE)


if __name__ == "__main__":
    main()
