"""Prepare this checkout and an earlier commit to run in new processes, each with its own compiled cache."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASE = "0f948f9"  # 0.1.0


@dataclass(frozen=True)
class Tree:
    name: str
    source: Path
    work: Path

    def environment(self, cache: str = "compiled") -> dict[str, str]:
        """Python keeps its bytecode, as it does for an installed package."""
        own = {
            "PYTHONPATH": self.source,
            "NUMBA_CACHE_DIR": self.work / cache,
            "PYTHONPYCACHEPREFIX": self.work / "pyc",
        }
        return os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | {name: str(path) for name, path in own.items()}

    def python(self, *arguments: object, cache: str = "compiled") -> str:
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.work, env=self.environment(cache), capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return done.stdout

    def seconds(self, *arguments: object, cache: str = "compiled") -> float:
        """Time one `microsim` command."""
        started = time.perf_counter()
        self.python("-m", "microsim", *arguments, cache=cache)
        return time.perf_counter() - started


def parser_with_against(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT", help="by default release 0.1.0")
    return parser


@contextmanager
def both_trees(commit: str) -> Iterator[tuple[Tree, Tree]]:
    """Yield this checkout and the commit, after running each once to compile it."""
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, check=True, stdout=subprocess.PIPE).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(work / "source", filter="data")
        trees = Tree("this checkout", CHECKOUT, work / "own"), Tree(commit, work / "source", work / "other")
        for tree in trees:
            tree.work.mkdir()
            tree.seconds("run")
        yield trees


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
