"""Headless Chromium, with a report open from a file as it would be from a mail attachment."""
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from support import mcxcheck

FLAGS = ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage")
PATIENCE = 120  # seconds; only there to end a hang


class Report:
    def __init__(self, driver, folder):
        self.driver = driver
        self.path = folder / "report.html"

    def open(self, *arguments, width=1280, scripts=True):
        mcxcheck("--format", "html", "--output", self.path, *arguments)
        self.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                    {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False})
        self.driver.get(self.path.as_uri())

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [element.get_attribute("textContent") for element in self.all(selector)]

    def text(self, selector):
        """What a reader sees of the only such element."""
        (element,) = self.all(selector)
        return element.text

    def wait_for(self, condition):
        return WebDriverWait(self.driver, PATIENCE, poll_frequency=0.05).until(lambda _: condition())

    def click(self, element):
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def search(self, words):
        (box,) = self.all("input[type=search]")
        box.send_keys(Keys.CONTROL + "a")
        box.send_keys(words)
        self.wait_for(lambda: f"“{words}”" in self.text(".search-status"))


@pytest.fixture(scope="session")
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Chromium's sandbox refuses to run as root.
    for flag in (*FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def report(chromium, tmp_path):
    """A script error, or anything that the page's policy had to block, fails the test."""
    yield Report(chromium, tmp_path)
    assert chromium.get_log("browser") == []
