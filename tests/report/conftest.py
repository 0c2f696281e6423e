from pathlib import Path
from types import SimpleNamespace

import pytest

import microsim

MEMBERS = Path(__file__).parents[1] / "samples" / "members.csv"
ODD_TEXT = '=1+1 </title><img src=x><script>document.title="ran"</script> {{ 7*7 }} $x$ & 方案'


def saved(results, folder, lang="en"):
    results.save(folder, lang)
    return SimpleNamespace(results=results, folder=folder, html=(folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def nation():
    return microsim.run(agents=4000)


@pytest.fixture(scope="session")
def english(nation, tmp_path_factory):
    return saved(nation, tmp_path_factory.mktemp("english"))


@pytest.fixture(scope="session")
def chinese(nation, tmp_path_factory):
    return saved(nation, tmp_path_factory.mktemp("chinese"), "zh")


@pytest.fixture(scope="session")
def own_members(tmp_path_factory):
    """Run eight records, under a name that looks like markup and a description too long for a line."""
    changes = {"membership.members_file": MEMBERS, "name": ODD_TEXT, "description": "x" * 200 + ODD_TEXT}
    return saved(microsim.run("baseline", changes), tmp_path_factory.mktemp("own"))
