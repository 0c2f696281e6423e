import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import psutil
import pytest

import microsim
from microsim.explorer.app import _lines
from microsim.explorer.levers import LeverValues, levers


@pytest.fixture
def post(explorer):
    def call(view, body, **headers):
        with closing(HTTPConnection("127.0.0.1", explorer.port, timeout=120)) as connection:
            text = body if isinstance(body, str) else json.dumps(body)
            connection.request("POST", f"/api/{view}", text, {"Content-Type": "application/json"} | headers)
            response = connection.getresponse()
            last = response.read().splitlines()[-1]
        return response.status, json.loads(last) if last.startswith(b"{") else last

    return call


def test_it_listens_on_this_machine_alone(explorer):
    sockets = psutil.Process(explorer.pid).net_connections()
    assert [tuple(each.laddr) for each in sockets if each.status == "LISTEN"] == [("127.0.0.1", explorer.port)]


@pytest.mark.parametrize("headers", [{"Host": "example.test"}, {"Origin": "http://example.test"}, {"Origin": "null"}])
def test_another_sites_request_is_refused(post, headers):
    assert (post("preview", {})[0], post("preview", {}, **headers)[0]) == (200, 403)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"levers": {"membership.members_file": "members.csv"}}, ""),
        ({"levers": {"run.agents": 10**9}}, ""),
        ({"rules": "rules.py"}, ""),
        ({"levers": {"employer_rate": 51}}, "employer_rate"),
        ({"levers": {"employer_rate": "20"}}, "employer_rate"),
        ('{"levers": {"fertility": NaN}}', "fertility"),
        ({"levers": {"start": 2020}}, "start"),
        ({"levers": []}, ""),
        ({"lang": ["en"]}, ""),
        ("[" * 3000, ""),
        ({"lever": "x" * 5000}, ""),
    ],
    ids=lambda value: str(value)[:30],
)
def test_only_the_pages_own_fields_are_taken(post, body, field):
    status, answer = post("reform", body)
    assert (status, answer["field"]) == (400, field)


def test_a_form_names_no_file_and_leaves_no_trace(post, explorer):
    form = {"born": "1978-06", "sex": "male", "occupation": "worker", "wage": "8765", "years": "18"}
    assert post("plan", {"form": form | {"career": "members.csv"}})[1]["error"] == "unknown_field"
    assert post("plan", {"form": form | {"years": "many"}})[1]["field"] == "years"
    assert post("plan", {"form": form})[1]["result"]["options"][1]["retirement_month"] == "2041-06"
    assert [path.name for path in explorer.folder.iterdir()] == ["log"]
    assert "8765" not in (explorer.folder / "log").read_text()


@pytest.mark.parametrize("end", ["low", "high"])
def test_every_lever_at_one_end_still_runs(post, end):
    values = {name: getattr(lever, end) for name, lever in levers().items()}
    assert "result" in post("preview", {"levers": values})[1]


@pytest.mark.parametrize(
    "name", ["men_age", "indexation", "subsidy", "wage_growth", "fertility", "mortality", "coverage"]
)
def test_a_preview_of_full_size_is_the_run(post, name):
    """With few agents there is no larger run, so starting from a kept past is the only difference."""
    body = {"levers": {name: levers()[name].high}}
    quick, final = (post(view, body)[1]["result"]["reform"] for view in ("preview", "reform"))
    assert quick["reserve"] == pytest.approx(final["reserve"], abs=2e-4)
    assert quick["actuarial_balance"] == pytest.approx(final["actuarial_balance"], rel=1e-9)
    assert final["actuarial_balance"] != post("reform", {})[1]["result"]["reform"]["actuarial_balance"]


def test_a_preview_adds_a_small_runs_change_to_the_full_one():
    scenario, changes = (
        microsim.load_scenario(changes={"run.agents": 20_000, "run.until": 2050}),
        {"law.accrual_rate": 0.008},
    )
    full, small, reformed = (
        microsim.run(scenario, own, agents=agents, distribution=False).fund.expenditure
        for own, agents in (({}, None), ({}, 2000), (changes, 2000))
    )
    previewed = microsim.Preview(scenario, agents=2000).of(changes).tables["fund"].expenditure
    assert previewed.to_numpy() == pytest.approx((full + reformed - small).to_numpy())


def test_an_assumption_moves_current_law_too_and_closes_no_gap(post):
    found = post("reform", {"levers": {"wage_growth": 1}})[1]["result"]
    assert (found["current"], found["gap_closed"]) == (found["reform"], 0)
    growth = microsim.load_scenario(changes=LeverValues.checked({"wage_growth": 1}).changes()).economy.wage_growth
    assert (growth["2026"], growth["2060"]) == pytest.approx((0.05, 0.045))


def test_hanging_up_stops_the_work():
    started, steps = threading.Event(), []

    def work(progress):
        started.set()
        for step in range(1000):
            progress(step, 1000)
            steps.append(threading.Event().wait(0.01))

    async def is_disconnected():
        return started.is_set()

    async def ask(pool):
        return [line async for line in _lines(SimpleNamespace(is_disconnected=is_disconnected), pool, work)]

    with ThreadPoolExecutor(1) as pool:
        asyncio.run(ask(pool))
    assert 0 < len(steps) < 1000


def test_a_busy_port_and_a_missing_extra(cli, explorer, monkeypatch):
    done = cli("explore", "--no-browser", "--port", explorer.port)
    assert (done.status, "--port 0" in done.err) == (2, True)
    monkeypatch.setattr("microsim.explorer.server.find_spec", lambda name: name != "plotly")
    done = cli("explore", "--no-browser")
    assert (done.status, 'pip install ".[explore]"' in done.err) == (2, True)
