import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

AGENTS = 4000


@pytest.fixture(scope="session")
def explorer(tmp_path_factory):
    """Start the explorer's command as a user would."""
    folder = tmp_path_factory.mktemp("explorer")
    command = [sys.executable, "-m", "microsim", "explore", "--no-browser", "--port", "0", "--agents", str(AGENTS)]
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, cwd=folder) as server,
    ):
        try:
            found = re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())
            assert found, (folder / "log").read_text()
            yield SimpleNamespace(address=found[0], port=int(found[1]), folder=folder, pid=server.pid)
        finally:
            server.terminate()
