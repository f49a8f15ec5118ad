"""Headless Chromium, in which a console error or an outside request fails a test."""

import json
import os
import shutil
from pathlib import Path

import pytest
from conftest import eventually, lab  # noqa: F401 (pytest finds the fixture here)
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

LAPTOP, PHONE = 1366, 390
MARKUP = "</script><img/src=x/onerror=alert(1)><b>&amp;"


class Browser:
    def __init__(self, profile):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in (
            *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
            *("--disable-background-networking", "--disable-component-update"),
            *("--disable-sync", "--disable-dev-shm-usage"),
            f"--user-data-dir={profile}",
            *(["--no-sandbox"] if os.geteuid() == 0 else []),
        ):
            options.add_argument(flag)
        options.set_capability(
            "goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"}
        )
        self.driver = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        self.home = None
        self.resize(LAPTOP)
        self.driver.get("about:blank")
        for log in ("browser", "performance"):
            self.driver.get_log(log)

    def resize(self, width, height=900):
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False},
        )

    def open(self, place):
        """A file, or the address of a monitor."""
        self.leave()
        self.home = place.as_uri() if isinstance(place, Path) else place
        self.driver.get(self.home)
        eventually(lambda: self.check() or self.find_all("body[data-ready]"))

    def leave(self):
        if self.home:
            self.driver.get("about:blank")
            self.check()
        self.home = None

    def check(self):
        assert self.driver.get_log("browser") == []
        for entry in self.driver.get_log("performance"):
            message = json.loads(entry["message"])["message"]
            if message["method"] == "Network.requestWillBeSent":
                url = message["params"]["request"]["url"]
                assert url.startswith((self.home, "data:")), url

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def find_all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def click(self, selector, place=0):
        """In the middle of the window, where the bar does not cover it."""
        target = self.find_all(selector)[place]
        self.run("arguments[0].scrollIntoView({block: 'center'})", target)
        target.click()

    def texts(self, selector):
        """Of those that are shown, read at one moment."""
        return self.run(
            """return [...document.querySelectorAll(arguments[0])]
                .filter((node) => node.checkVisibility()).map((node) => node.textContent)""",
            selector,
        )

    def tiles(self):
        parts = self.texts(".tile > *")
        return dict(zip(parts[::3], parts[1::3]))

    def drawn_plots(self):
        """The titles of the plots that hold colour, which their axes do not."""
        return self.run(
            """const isColoured = (canvas) => {
                 const { width, height } = canvas;
                 const copy = new OffscreenCanvas(width, height).getContext("2d");
                 copy.drawImage(canvas, 0, 0);
                 const { data } = copy.getImageData(0, 0, width, height);
                 for (let i = 0; i < data.length; i += 4)
                   if (data[i + 3] > 50 && Math.abs(data[i] - data[i + 2]) > 70) return true;
               };
               return [...document.querySelectorAll("canvas")]
                 .filter((canvas) => canvas.checkVisibility() && isColoured(canvas))
                 .map((canvas) => canvas.ariaLabel)"""
        )

    def fits_its_width(self):
        return self.run(
            "return document.documentElement.scrollWidth <= document.documentElement.clientWidth"
        )


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.driver.quit()


@pytest.fixture
def browser(chromium):
    chromium.resize(LAPTOP)
    yield chromium
    chromium.leave()
