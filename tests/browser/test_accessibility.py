"""axe-core on every page, in both themes."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pages.ui.browser.navigation import TITLES


def serious_findings(page, theme):
    """A theme changes nothing but colours, so one is enough for the other rules."""
    options = {"resultTypes": ["violations"]}
    if theme == "dark":
        options["runOnly"] = ["color-contrast", "link-in-text-block"]
    violations = Axe().run(page, options=options).response["violations"]
    return [
        (violation["id"], node["html"][:200])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def test_no_page_has_a_serious_finding(visit):
    user, findings, themes = visit("start"), {}, ["dark", "light"]
    for address, title in TITLES.items():
        user.go(address)
        expect(user.page.locator("h1")).to_contain_text("Repair, replace" if address == "start" else title)
        themes.reverse()  # each change of theme redraws every chart
        for theme in themes:
            user.page.emulate_media(color_scheme=theme)
            expect(user.page.get_by_test_id("stApp")).to_have_css("color-scheme", theme)
            user.settle()
            findings[address, theme] = serious_findings(user.page, theme)
        names = user.page.get_by_role("slider").evaluate_all("sliders => sliders.map(slider => slider.ariaLabel)")
        assert not any("$" in name for name in names)
    assert {place: found for place, found in findings.items() if found} == {}
