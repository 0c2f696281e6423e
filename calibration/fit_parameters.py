"""Refit the baseline's parameters, and rewrite data/calibration/. `git diff` then shows whether they moved."""

import sys
import tempfile

from microsim.cli import main

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(["calibrate", "--update-baseline", "--out", folder, *sys.argv[1:]])
