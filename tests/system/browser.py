# SPDX-License-Identifier: MIT
"""Headless Chromium, and the console in it as a user meets it: by labels and visible text."""
import base64
import io
import os
import shutil

from PIL import Image
from selenium import webdriver
from selenium.common.exceptions import (ElementClickInterceptedException,
                                        ElementNotInteractableException,
                                        StaleElementReferenceException)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.select import Select

from harness import wait_for

PHONE = (390, 844)
DESKTOP = (1280, 900)
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--lang=en-US"]

# The first control with that name which a user could reach now.
FIND_CONTROL = """
const [name, within] = arguments;
const nameOf = (control) => control.getAttribute("aria-label") ??
  (control.labels?.[0] ?? control).innerText.split("\\n")[0].trim();
const root = document.querySelector("dialog[open]") ?? within ?? document;
return [...root.querySelectorAll("a, button, input, select, summary, textarea")].find((control) =>
  control.checkVisibility() && !control.closest("[inert], :disabled") && nameOf(control) === name);
"""


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.script = driver.execute_script

    def open(self, sign, tab="", size=PHONE, scheme="light", scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": scale,
            "mobile": size[0] < 600})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})
        self.driver.get(f"{sign.url}/#{tab}")

    def close(self):
        """Returns the page's errors, policy violations among them, but not failed requests."""
        self.driver.get("about:blank")
        self.driver.execute_cdp_cmd("Network.clearBrowserCookies", {})
        return [entry for entry in self.driver.get_log("browser") if entry["source"] != "network"]

    def find(self, name, within=None):
        return self.script(FIND_CONTROL, name, within and self.row(within))

    def control(self, name, within=None):
        return wait_for(lambda: self.find(name, within), f"a control named {name!r}")

    def row(self, text):
        return wait_for(lambda: self.script(
            "return [...document.querySelectorAll('li')].find((row) => "
            "row.checkVisibility() && row.innerText.includes(arguments[0]))", text), repr(text))

    def click(self, name, within=None):
        """`within` is some text of a list's row. It tries again while the page is changing."""
        def clicked():
            try:
                control = self.control(name, within)
                self.script("arguments[0].scrollIntoView({ block: 'center' })", control)
                control.click()
                return True
            except (ElementClickInterceptedException, ElementNotInteractableException,
                    StaleElementReferenceException):
                return False

        wait_for(clicked, f"a click on {name!r}")

    def type(self, name, *keys):
        control = self.control(name)
        control.clear()
        control.send_keys(*keys)

    def choose(self, name, option):
        wait_for(lambda: option in self.control(name).text.split("\n"), f"the option {option!r}")
        Select(self.control(name)).select_by_visible_text(option)

    def text(self, selector="body"):
        return self.script("return [...document.querySelectorAll(arguments[0])].filter((each) => "
                           "each.checkVisibility()).map((each) => each.innerText).join('\\n')",
                           selector)

    def sees(self, text, selector="body"):
        wait_for(lambda: text in self.text(selector), f"{text!r} on the page")

    def sees_no(self, text, selector="body"):
        wait_for(lambda: text not in self.text(selector), f"{text!r} to leave the page")

    def lit(self, selector, size):
        """Which channels of which LEDs a view shows as bright; None until it is drawn."""
        url = self.script("return document.querySelector(arguments[0])?.toDataURL()",
                          f"{selector} canvas")
        if not url or not (png := base64.b64decode(url.split(",")[1])):
            return None
        return bright(Image.open(io.BytesIO(png)).convert("RGB").resize(size, Image.NEAREST))


def bright(picture):
    return picture.point(lambda value: 255 * (value > 127)).tobytes()
