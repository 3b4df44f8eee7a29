"""`report.html` in a real browser, offline."""

import os
import shutil

import pytest

import pqecheck
from support import comparison, require

NAMES = ["<b>x</b>", "=1+1", '"><img src=x onerror="document.title=1">', "case 10", "case 9"]
SIZES = ["clauses", "variables", "size of Y", "size of H"]
COLUMN = "<i>$a_1$</i>"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(browser and shutil.which("chromedriver"), "Chromium and chromedriver")
    from selenium import webdriver

    folder = tmp_path_factory.mktemp("report")
    config = comparison(folder, NAMES, configs=["paper"], commands={COLUMN: {"run": "true", "exit": {0: "invalid"}}})
    pqecheck.compare(config, folder / "out")
    alone = shutil.copy(folder / "out" / "report.html", folder)
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking"]
    flags += ["disable-component-update", "disable-sync", "host-resolver-rules=MAP * ~NOTFOUND"]
    if os.geteuid() == 0:
        flags.append("no-sandbox")
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        driver.get(f"file://{alone}")
        yield driver


def texts(page, selector):
    return page.execute_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)", selector)


def test_it_stands_alone_with_its_plots(page):
    assert page.execute_script("return [...document.images].map(image => image.naturalWidth > 100)") == [True, True]
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert page.get_log("browser") == []


def test_names_stay_text(page):
    assert set(texts(page, "#runs td:first-child")) == set(NAMES) and COLUMN in texts(page, "td")
    assert texts(page, "b, i") == [] and page.title == "pqecheck comparison"


def test_disagreements_come_first(page):
    assert texts(page, "h2")[0] == "Disagreements" and len(texts(page, "#disagreements li")) == len(NAMES)


def test_the_result_is_in_words_before_the_tables(page):
    assert texts(page, "h2")[1] == "Result"
    assert texts(page, "#result li")[0] == "The verdicts DISAGREE on 5 of 5 instances."


def test_times_are_split_for_our_own_columns(page):
    column, *times = texts(page, "#split td")
    assert (
        texts(page, "#split th") == ["column", "reading", "SAT calls", "strategy", "rest", "total"]
        and column == "paper"
    )
    reading, calls, strategy, rest, total = map(float, times)
    assert min(reading, calls, rest) > 0 and strategy >= 0  # a few repairs can round to nothing
    assert reading + calls + strategy + rest == pytest.approx(total, rel=0.02)


def test_each_instance_has_a_row_and_each_column_a_time(page):
    assert set(texts(page, "#matrix th")) == {"instance", "verdict", *SIZES, "paper", COLUMN}
    assert texts(page, "#matrix td:first-child") == NAMES and len(texts(page, "#matrix td.number")) == 6 * len(NAMES)


def test_a_click_sorts_and_another_reverses(page):
    headings = page.find_elements("css selector", "#runs th")
    place = texts(page, "#runs th").index("seconds")
    for descending in (False, True):
        headings[place].click()
        times = list(map(float, texts(page, f"#runs td:nth-child({place + 1})")))
        assert times == sorted(times, reverse=descending) and len(set(times)) > 1
    headings[0].click()
    assert texts(page, "#runs td:first-child")[-4:] == ["case 9", "case 9", "case 10", "case 10"]
