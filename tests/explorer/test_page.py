import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

FORM = {"born": "1978年6月", "wage": "8,000", "years": "18", "account": "9万"}


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, explorer):
    """No page may fail, or ask anything of another address."""
    faults = []
    context = browser.new_context()
    context.set_default_timeout(180_000)
    own = (explorer.address, f"blob:{explorer.address}", "data:")
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: message.type != "error" or faults.append(message.text))

    def call(query="", width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(f"{explorer.address}?{query}")
        return settled(page)

    yield call
    context.close()
    assert not faults


def settled(page):
    page.wait_for_selector("body:is([data-state=final], [data-state=idle], [data-state=failed])")
    return page


def send_form(page, **typed):
    for name, text in (FORM | typed).items():
        page.fill(f"#{name}", text)
    for name, value in {"sex": "male", "occupation": "worker", "province": "Liaoning"}.items():
        page.select_option(f"#{name}", value)
    page.press("#wage", "Enter")
    return settled(page)


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    download.value.save_as(name := download.value.suggested_filename)
    return Path(name)


@pytest.mark.parametrize(
    ("view", "file", "column"),
    [
        ("reform", "fund", "reserve"),
        ("gains", "winners", "net_change"),
        ("provinces", "ranking", "yearly_transfer"),
        ("pension", "plan", "total"),
    ],
)
def test_each_view_is_reproduced_by_its_files_and_command(visit, cli, view, file, column):
    page = visit(f"view={view}&men_age=65&employer_rate=18.5&fertility=0.2")
    if view == "pension":
        send_form(page)
    table, *_ = (saved(page, button) for button in page.locator("#downloads button").all())
    shown = pd.read_csv(table).query("scenario == 'reform'") if view == "reform" else pd.read_csv(table)
    done = cli(*shlex.split(page.inner_text("#command"))[1:], "--out", "again", *["--no-report"] * (view != "pension"))
    assert done.status == 0, done.err
    assert shown[column].tolist() == pytest.approx(
        pd.read_csv(f"again/{file}.csv")[column].tolist(), rel=1e-12, nan_ok=True
    )
    chart = saved(page, page.locator(f"#view-{view} figcaption button").first)
    assert page.locator(f"#view-{view} figcaption span").first.inner_text() in chart.read_text("utf-8")


def test_a_key_moves_a_lever_and_the_address_keeps_it(visit):
    page = visit()
    before = page.inner_text("#card-balance strong")
    page.focus("#employer_rate-slider")
    page.keyboard.press("End")
    assert page.inner_text("#status").startswith("Provisional")
    assert page.is_hidden("#sources")
    after = settled(page).inner_text("#card-balance strong")
    assert (after != before, page.url.endswith("employer_rate=50")) == (True, True)
    page.reload()
    assert settled(page).inner_text("#card-balance strong") == after
    page.focus("#tab-reform")
    page.keyboard.press("ArrowLeft")
    assert (page.is_visible("#form"), "view=pension" in page.url) == (True, True)


def test_a_newer_move_wins_over_a_slow_view(visit):
    page = visit("employer_rate=25")
    page.click("#tab-provinces")
    assert page.is_visible("#progress")
    page.click("#tab-reform")
    page.click("#reset")
    assert settled(page).inner_text("#card-gap_closed strong") == "0%"
    assert page.inner_text("#command").startswith("microsim run")


def test_solving_closes_the_gap_or_says_that_it_cannot(visit):
    page = visit("men_age=66")
    page.click("#employer_rate-solve")
    assert settled(page).inner_text("#card-gap_closed strong") == "100%"
    page.click("#reset")
    page.click("#women_cadre_age-solve")
    assert settled(page).inner_text("#women_cadre_age-solved").startswith("No value is enough")


def test_bad_input_gets_a_message_beside_its_field_and_text_stays_text(visit):
    page = visit("lang=zh&view=pension&subsidy=<img src=x>")
    assert page.inner_text("#subsidy-fault") == "请填写0至600之间的数字。"
    page.click("#reset")
    send_form(page, born="<img src=x>")
    assert (page.inner_text("#born-fault"), page.locator("img").count()) == ("请填写年月，例如1978年6月。", 0)
    send_form(page)
    assert (page.is_hidden("#born-fault"), "2041年6月" in page.inner_text("#pension-lead")) == (True, True)
    assert page.url.partition("?")[2] == "view=pension&lang=zh"
    assert page.evaluate("localStorage.length + sessionStorage.length + document.cookie.length") == 0


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_every_view_fits_a_phone_in_one_language(visit, lang):
    page = visit(f"lang={lang}&men_age=65&employer_rate=18.5&fertility=0.2", width=360)
    page.click("#lever-panel summary")
    for view in ("reform", "gains", "provinces", "pension"):
        page.click(f"#tab-{view}")
        send_form(page) if view == "pension" else settled(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 360, view
        assert page.locator(f"#view-{view} .main-svg").first.is_visible()
        text = page.inner_text(".columns").replace(page.inner_text("#sources"), "")
        assert (
            re.findall(
                {"en": "[一-鿿]|undefined|NaN", "zh": "(?!microsim)\\b[A-Za-z]+ [a-z]+|undefined|NaN"}[lang], text
            )
            == []
        )
