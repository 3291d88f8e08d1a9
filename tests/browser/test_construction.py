import itertools
from urllib.parse import parse_qs, urlparse

import pytest

from core.models import MODELS
from core.samples import EXAMPLES

_LABELS = """() => [...document.querySelectorAll('.st-key-construction .js-plotly-plot')].map(plot => ({
    edges: plot.getBoundingClientRect().toJSON(),
    labels: [...plot.querySelectorAll('.textpoint text')].map(
        text => ({text: text.textContent, ...text.getBoundingClientRect().toJSON()})),
    lines: plot.data.map(trace => trace.name),
}))"""
_REDRAWN = """() => [...document.querySelectorAll('.js-plotly-plot')].filter(
    plot => plot.data?.some(trace => trace.name === 'The line before') && plot.querySelector('.textpoint')
).length == 2"""
_WORDS_ABOVE = """top => {
    const texts = document.createTreeWalker(document.querySelector('[data-testid=stMain]'), NodeFilter.SHOW_TEXT);
    const words = [];
    while (texts.nextNode()) {
        const range = document.createRange();
        range.selectNode(texts.currentNode);
        const box = range.getBoundingClientRect();
        if (box.height && box.bottom <= top + 2) words.push(...texts.currentNode.data.split(/\\s+/).filter(Boolean));
    }
    return words;
}"""
_POINTS = {"cost-limit": "BZIMOU", "time-limit": "BZIMOU", "age-replacement": "BMOU"}
_SLACK = 3  # pixels: a text's box is taller than its letters


def overlap(one, other):
    across = min(one["right"], other["right"]) - max(one["left"], other["left"])
    return across > 0 and min(one["bottom"], other["bottom"]) - max(one["top"], other["top"]) > _SLACK


def check_labels(user, points="BZIMOU"):
    user.page.locator(".js-plotly-plot").nth(1).locator(".textpoint").first.wait_for()
    plots = user.page.evaluate(_LABELS)
    names = {label["text"].removeprefix("to ")[0] for label in plots[0]["labels"]}
    assert len(plots) == 2 and set(points) <= names
    for plot in plots:
        edges = plot["edges"]
        for label in plot["labels"]:
            assert edges["left"] <= label["left"] and label["right"] <= edges["right"], label
            assert edges["top"] - _SLACK <= label["top"] and label["bottom"] <= edges["bottom"], label
        assert not [pair for pair in itertools.combinations(plot["labels"], 2) if overlap(*pair)]
    return plots


def chart_top(user):
    return user.page.locator(".js-plotly-plot").first.bounding_box()["y"]


def check_first_screen(user):
    user.page.locator(".js-plotly-plot").first.wait_for()
    top = chart_top(user)
    assert len(user.page.evaluate(_WORDS_ABOVE, top)) <= 70
    assert user.page.get_by_role("tab").first.bounding_box()["y"] < 768 - 30
    return top


@pytest.mark.parametrize("command", MODELS)
def test_the_first_screen_is_short_and_holds_still_at_both_ends_of_every_slider(visit, command):
    user, points = visit(command), _POINTS.get(command)
    for example in reversed(EXAMPLES[command].values()):
        user.sidebar.get_by_role("radio", name=example.title, exact=True).click()
        user.settle()
        top = check_first_screen(user)
    for slider in user.sidebar.get_by_role("slider").all():
        for key in ("Home", "End"):
            slider.press(key)
            user.settle()
            if user.decision.count():  # at some ends the model refuses, and says why
                assert chart_top(user) == top, (slider.get_attribute("aria-label"), key)
                if points:
                    check_labels(user, points)


def test_the_last_tangent_stays_and_labels_keep_apart_on_a_phone(visit):
    user = visit()
    assert "The line before" not in check_labels(user)[0]["lines"]
    user.page.get_by_role("slider", name="Order cost").press("End")
    user.page.wait_for_function(_REDRAWN)
    user.page.set_viewport_size({"width": 360, "height": 768})
    try:
        user.page.wait_for_function(
            "[...document.querySelectorAll('.js-plotly-plot')].slice(0, 2).every(plot => plot._fullLayout.width < 360)"
        )
        check_labels(user)
    finally:
        user.page.set_viewport_size({"width": 1366, "height": 768})


def test_a_rate_is_typed_as_a_percentage_and_a_wait_in_weeks(visit):
    user = visit("fleet-plan")
    user.sidebar.get_by_text("More figures and options").click()
    user.type("Discount rate, exactly", 8)
    user.sidebar.get_by_role("radio", name="weeks").click()
    user.settle()
    user.type("Lead time, exactly", 6)
    query = parse_qs(urlparse(user.page.url).query)
    assert (query["discount_rate"], float(query["lead_time"][0])) == (["0.08"], pytest.approx(42 / 365.25))
