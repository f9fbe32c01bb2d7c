"""The built site, served on the loopback address, and the calculator's page in Chromium."""

import functools
import http.server
import threading
from contextlib import contextmanager

from conftest import ROOT
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

SITE = ROOT / "dist" / "site"


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def served():
    handler = functools.partial(QuietHandler, directory=SITE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class Page:
    def __init__(self, browser, address):
        self.browser = browser
        browser.get("about:blank")
        browser.get(address)
        self.wait(lambda: not self.find("#loading").is_displayed())

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def shows(self, selector, words):
        """Waits for the words, and returns all of the element's text."""
        self.wait(lambda: words in self.find(selector).text)
        return self.find(selector).text

    def press(self, words):
        self.browser.find_element(By.XPATH, f"//*[self::button or self::summary or self::a or "
                                            f"self::label][contains(., '{words}')]").click()

    def paste(self, text):
        self.browser.execute_script("arguments[0].value = arguments[1];"
                                    "arguments[0].dispatchEvent(new Event('input'))",
                                    self.find("#cells"), text)

    def run(self):
        self.press("Run the test")
        self.shows("#status", "Done")
        return self.find("#answer").text
