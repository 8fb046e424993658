"""A headless Chromium, and a report opened in it."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
LEGIBILITY = Path(__file__).with_name("legibility.js").read_text("utf-8")
_QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def installed_browser():
    """Give the system's browser, or None for Playwright's own."""
    return os.environ.get("LTNLDA_BROWSER") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_browser(), args=_QUIET)
        yield browser
        browser.close()


class Report:
    """An open page, with all that went wrong in it and all that it asked of other hosts."""

    def __init__(self, browser, url, in_frame=False):
        self.page = browser.new_page(viewport={"width": 1280, "height": 800})
        self.page.set_default_timeout(120_000)
        self.errors, self.outside = [], []
        own = (url.rsplit("/", 1)[0], "data:", "blob:")
        self.page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda it: it.url.startswith(own) or self.outside.append(it.url))
        self.page.goto(url)
        self.frame = self.page.frames[-1] if in_frame else self.page.main_frame
        self.frame.evaluate("drawing")

    @property
    def text(self):
        return self.frame.inner_text("main")

    def choose(self, figure, menu, option):
        drawn = self.frame.get_attribute(f"#{figure}", "data-drawn")
        which = {"index" if isinstance(option, int) else "label": option}
        self.frame.select_option(f'#{figure} select[aria-label="{menu}"]', **which)
        self.frame.wait_for_selector(f'#{figure}:not([data-drawn="{drawn}"])')

    def plot(self, figure):
        return self.frame.inner_html(f"#{figure} .plot")

    def download(self, owner, kind):
        self.page.wait_for_timeout(120)  # Chromium drops a page's eleventh download in a second.
        with self.page.expect_download() as started:
            self.frame.press(f'#{owner} button:text-is("{kind}")', "Enter")
        return Path(started.value.path())

    def numbers(self, owner, **options):
        return pd.read_csv(self.download(owner, "TSV"), sep="\t", **options)

    def illegible(self, widths=(800, 1280)):
        """List the text that overlaps or is cut at these widths, with everything unfolded."""
        faults = []
        for width in widths:
            self.page.set_viewport_size({"width": width, "height": 30_000})
            self.page.reload()
            self.frame.eval_on_selector_all("details", "all => all.forEach(it => it.open = true)")
            self.frame.wait_for_function("!document.querySelector('figure:not([data-drawn])')")
            faults += [f"{width}, {fault}" for fault in self.frame.evaluate(LEGIBILITY)]
        self.page.set_viewport_size({"width": 1280, "height": 800})
        return faults
