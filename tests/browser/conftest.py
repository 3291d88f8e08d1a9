import os
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import CHROMIUM_FLAGS, ROOT, find_chromium, serve
from core.models import MODELS
from pages.ui.browser.navigation import TITLES


@pytest.fixture(scope="session")
def browser():
    program = find_chromium()
    if program is None:
        notice = "No Chromium was found: install it, or name it in the CHROMIUM variable."
        pytest.fail(notice) if os.environ.get("CI") else pytest.skip(notice)
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def address(browser):
    with serve(ROOT / "app.py") as (url, _):
        yield url


# Lets a test cut the connection, and come back without the old session's name, as it would after the server dropped it.
_SOCKETS = """window.WebSocket = class extends WebSocket {
    constructor(address, protocols) {
        super(address, window.forgetSession ? protocols.slice(0, 2) : protocols);
        window.socket = this;
    }
}"""


class Dashboard:
    """One visitor, with a browser profile of their own."""

    def __init__(self, page):
        self.page, self.requests = page, []
        page.on("request", lambda request: self.requests.append(request.url))
        self.decision = page.locator(".rl-decision")
        self.figures = page.locator(".rl-figures").first
        self.main, self.sidebar = page.get_by_test_id("stMain"), page.get_by_test_id("stSidebar")

    def settle(self):
        self.page.wait_for_timeout(250)
        self.page.wait_for_selector("[data-test-script-state=notRunning]")

    def upload(self, name, content):
        self.sidebar.get_by_role("radio", name="Upload").click()
        self.sidebar.locator("input[type=file]").first.set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": content}
        )
        self.settle()

    def box(self, label):
        """By role: until a run ends, Streamlit keeps a hidden copy of a replaced box, which its label finds too."""
        return self.page.get_by_role("spinbutton", name=label, exact=True).or_(
            self.page.get_by_role("textbox", name=label, exact=True)
        )

    def type(self, label, value):
        box = self.box(label)
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        entry = self.page.get_by_role("option", name=option, exact=True)
        for _ in range(6):  # a late scroll, as when a panel unfolds, closes an open list
            box.scroll_into_view_if_needed()
            self.settle()
            if not entry.is_visible():
                box.click()
            with suppress(BrowserTimeout):
                entry.click(timeout=10_000)
                return self.settle()
        pytest.fail(f"{label} never offered {option}.")

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.settle()

    def go(self, address):
        """Through the menu, as a user would."""
        header, title = self.page.get_by_test_id("stHeader"), TITLES[address]
        menu = None
        if address in MODELS:
            menu = MODELS[address].topic()
        elif address in ("fit", "accuracy", "repair-effect"):
            menu = "Statistics"
        header.get_by_text(menu or title, exact=True).last.click()
        if menu:
            self.page.get_by_role("menuitem", name=title).click()
        expect(self.page).to_have_title(title)
        self.settle()

    def lose_session(self):
        self.page.evaluate("window.forgetSession = true; window.lost = window.socket; window.socket.close()")
        self.page.wait_for_function("window.socket !== window.lost && window.socket.readyState === WebSocket.OPEN")
        self.settle()

    def open_save_panel(self):
        self.tab("Save and share")

    def download(self, label):
        self.settle()  # each run withdraws the buttons of the run before
        with self.page.expect_download(timeout=90_000) as waiting:
            self.page.get_by_role("button", name=label).click()
        return waiting.value.path().read_bytes()

    def plotted(self, name):
        """Where the last chart that has a point of this name puts it."""
        return self.page.evaluate(
            """name => [...document.querySelectorAll('.js-plotly-plot')].flatMap(plot => plot._fullData || [])
                .flatMap(trace => (trace.ids || [trace.name]).map((id, i) => [id, trace.x[i], trace.y[i]]))
                .findLast(([id]) => id === name)?.slice(1)""",
            name,
        )


@pytest.fixture(scope="session")
def idle_pages():
    """Kept between tests, since a new profile takes twice as long to load the dashboard."""
    return []


@pytest.fixture
def visit(browser, address, idle_pages):
    visitors = []

    def new_page():
        context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
        context.set_default_timeout(60_000)
        context.add_init_script(_SOCKETS)
        return context.new_page()

    def open_page(path=""):
        dashboard = Dashboard(idle_pages.pop() if idle_pages else new_page())
        visitors.append(dashboard)
        dashboard.page.goto(path if "://" in path else f"{address}/{path}")
        expect(dashboard.decision).to_be_visible(timeout=60_000)
        dashboard.settle()
        return dashboard

    yield open_page
    for page in (visitor.page for visitor in reversed(visitors)):
        page.goto("about:blank")
        page.context.clear_cookies()  # the next visitor is a stranger to the server
        page.context.set_offline(False)
        page.emulate_media(color_scheme="light")
        idle_pages.append(page)
