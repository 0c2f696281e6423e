"""Time the explorer in Chromium, from moving a lever to the redrawn charts. This needs the `test` extra."""

import re
import shutil
import statistics
import subprocess
import sys

from playwright.sync_api import sync_playwright
from trees import verdict

MOVES, TARGET_SECONDS = 6, 0.3
# Each move interrupts the refinement of the one before, after a different time.
MOVE = """async ([slider, share, pause]) => {
  await new Promise((done) => setTimeout(done, pause));
  const input = document.getElementById(slider);
  input.value = Number(input.min) + share * (input.max - input.min);
  const drawn = new Promise((done) => document.addEventListener("previewed", done, { once: true }));
  const started = performance.now();
  input.dispatchEvent(new Event("input"));
  await drawn;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return (performance.now() - started) / 1000;
}"""
REFINE = """async () => {
  const started = performance.now();
  while (document.body.dataset.state !== "final") await new Promise((done) => setTimeout(done, 10));
  return (performance.now() - started) / 1000;
}"""


def main() -> None:
    command = [sys.executable, "-m", "microsim", "explore", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1360, "height": 900})
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.evaluate(REFINE)
            every, refining = [], []
            for slider in page.eval_on_selector_all("[type=range]", "all => all.map(each => each.id)"):
                own = [page.evaluate(MOVE, [slider, (move + 2) / (MOVES + 3), 150 * move]) for move in range(MOVES)]
                print(f"{slider:26}{statistics.median(own):.3f} s, at most {max(own):.3f}")
                every += own
                refining.append(page.evaluate(REFINE))
        finally:
            server.terminate()
    middle, most = statistics.median(every), statistics.quantiles(every, n=20)[-1]
    met = verdict(most < TARGET_SECONDS)
    print(f"{len(every)} moves: median {middle:.3f} s, 95% within {most:.3f}, at most {max(every):.3f}")
    print(f"That is {middle / statistics.median(refining):.0%} of the final figures' wait: {met}")


if __name__ == "__main__":
    main()
