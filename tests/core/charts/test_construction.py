"""The construction stays whole, true and legible wherever the sliders go."""

import dataclasses
import html
import itertools
import math
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from core.advice import advise
from core.charts.close_up import edge_names
from core.charts.construction import proof_pictures, scrubber
from core.laws import Sample, Weibull
from core.models import CostLimit
from core.samples import EXAMPLES
from core.ttt import Kind, Side
from core.ttt.perspective import drawable_points, view_of
from core.units import Units
from pages.ui.inputs.controls import slider_stops

NAMES = [(command, key) for command in ("cost-limit", "time-limit", "age-replacement") for key in EXAMPLES[command]]
STRIKES = EXAMPLES["cost-limit"]["faa"].scenario().result


def changed(result, **values):
    return dataclasses.replace(result.model, **values).solve(result.source)


def at_slider_ends(result):
    yield result
    for item in result.model.parameters():
        if item.required:
            value = getattr(result.model, item.name)
            stops = slider_stops(item, value, value, 1.0)
            yield from (changed(result, **{item.name: stop}) for stop in {*stops[:2], stops[-1]})
    for item in result.model.options():
        yield changed(result, **{item.name: True})


def pictures(result, **settings):
    return [
        go.Figure(picture.figure, _validate=False) for picture in proof_pictures(result, Units("$", "day"), **settings)
    ]


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def points(figure):
    marks = traces(figure)["Points"]
    return dict(zip(marks.ids, np.column_stack((marks.x, marks.y)), strict=True))


def marks(figure, key):
    found = traces(figure)["Points"]
    return dict(zip(found.ids, found[key], strict=True))


def frame(figure):
    return tuple(figure.layout.xaxis.range), tuple(figure.layout.yaxis.range)


def label_boxes(figure, width):
    """In pixels, by Plotly's rule for text beside a marker, with 6 to a letter and 16 to a line."""
    found, margin, (low, high) = traces(figure)["Points"], figure.layout.margin, np.transpose(frame(figure))
    room = np.array([width - margin.l - margin.r, figure.layout.height - margin.t - margin.b])
    for place, text, position, size in zip(
        points(figure).values(), found.text, found.textposition, found.marker.size, strict=True
    ):
        if not text:
            continue
        lines = html.unescape(re.sub("</?[bi]>", "", text)).split("<br>")
        half = np.array([3 * max(map(len, lines)), 8 * len(lines)])
        way = np.array([("right" in position) - ("left" in position), ("top" in position) - ("bottom" in position)])
        middle = (place - low) / (high - low) * room + way * (half + size / 1.6)
        yield text, middle, half


def off_line(point, trace):
    start, end = np.column_stack((trace.x, trace.y))
    return abs(np.linalg.det([point - start, end - start])) / np.linalg.norm(end - start)


def in_wedge(figure):
    wedge = traces(figure)["Where a limit pays"]
    corner, *ends = np.column_stack((wedge.x, wedge.y))
    edges = np.transpose(ends - corner)
    return abs(np.linalg.det(edges)) > 1e-9 and (np.linalg.solve(edges, points(figure)["B"] - corner) > 0).all()


@pytest.mark.parametrize(("command", "key"), NAMES)
def test_all_is_in_sight_and_legible_at_both_ends_of_every_slider(command, key):
    frames = {}
    for result in at_slider_ends(EXAMPLES[command][key].scenario().result):
        whole, close_up = pictures(result, advised=advise(result).plan)
        drawn, found, (low, high) = result.construction, points(whole), np.transpose(frame(whole))
        rises_to_left = drawn.side is not Side.RIGHT and (drawn.base.y > 0 if drawn.base else drawn.slope < 0)
        needed = "BMOU" if result.curve.kind is Kind.AGE else "BMOUI" if rises_to_left else "BMOUIZ"
        assert all((low <= found[name]).all() and (found[name] <= high).all() for name in needed), result.model
        assert not rises_to_left or "To Z" in found or "Z" in found
        assert np.ptp(traces(whole)["TTT curve"].x) >= (high - low)[0] / 5
        for figure, width in itertools.product((whole, close_up), (330, 490, 800)):
            for (one, here, half), (other, there, reach) in itertools.combinations(label_boxes(figure, width), 2):
                assert (abs(here - there) >= half + reach).any(), (one, other, result.model)
        if not rises_to_left:
            view = drawn.side is Side.RIGHT, whole.layout.xaxis.showticklabels, result.curve.kind
            assert frames.setdefault(view, frame(whole)) == frame(whole)


@pytest.mark.parametrize("key", ["faa", "textbook"])
def test_lines_stay_straight_and_b_is_in_the_wedge_just_when_a_limit_pays(key):
    start, random, seen = EXAMPLES["cost-limit"][key].scenario().result, np.random.default_rng(1), set()
    for _ in range(60):
        result = changed(start, **{n: v * 10 ** random.uniform(-1, 1) for n, v in start.model.values().items()})
        whole = pictures(result)[0]
        found, lines, (first, last) = points(whole), traces(whole), edge_names(result)
        for name, on_it in (("Best line from B", "BM"), (first, "OZ"), (last, "UI")):
            assert all(off_line(found[point], lines[name]) < 1e-5 for point in on_it if point in found)
        assert in_wedge(whole) == (0 < result.limit < math.inf)
        seen.add(result.verdict)
    assert len(seen) == 3


def test_the_textbook_gets_the_plain_plot_and_real_data_a_perspective_with_true_coordinates():
    textbook = EXAMPLES["cost-limit"]["textbook"].scenario().result
    whole = pictures(textbook)[0]
    assert all(points(whole)[name] == pytest.approx(point) for name, point in textbook.points.items())
    assert "True scale" in whole.layout.xaxis.title.text and "Tangent at O" in marks(whole, "hovertext")["Z"]
    whole = pictures(STRIKES)[0]
    assert "perspective" in whole.layout.xaxis.title.text
    assert marks(whole, "hovertext")["Z"].startswith("Z (−2,032, −37.5)<br>First edge of the hull")
    assert marks(whole, "hovertext")["I"].startswith("I (−9.5, −174)<br>Last edge of the hull")


@pytest.mark.parametrize("source", [Weibull(0.6, 1e5), Sample([0] * 18 + [1e5, 4e6]), Sample([2e5, 9e5], event=[1, 0])])
def test_points_at_infinity_and_short_curves_fill_the_same_frame(source):
    whole = pictures(STRIKES.model.solve(source))[0]
    found, (low, high) = points(whole), np.transpose(frame(whole))
    assert all((low <= found[name]).all() and (found[name] <= high).all() for name in "BZIM")
    assert found["U"][0] - found["O"][0] >= (high - low)[0] / 5


def test_the_star_is_the_advice_and_the_tangent_is_the_optimum():
    def at(limit):
        spot = STRIKES.curve.at(limit)
        return dataclasses.replace(STRIKES, limit=limit, p=float(spot.p), area=float(spot.area))

    for plain, rounded, simple in zip(
        *(pictures(STRIKES, advised=item) for item in (None, at(7e5), at(math.inf))), strict=True
    ):
        assert "700,000" in marks(rounded, "text")["M"] and "Advised" not in points(rounded)
        assert "hardly better" in marks(simple, "text")["M"]
        assert points(simple)["M"] == pytest.approx(points(plain)["M"])
        assert points(simple)["Advised"] == pytest.approx(points(simple)["U"])
        symbols = dict(zip(points(simple), traces(simple)["Points"].marker.symbol, strict=True))
        assert (symbols["M"], symbols["Advised"]) == ("circle-open", "star")
        assert list(traces(simple)["Best line from B"].y) == list(traces(plain)["Best line from B"].y)


def test_the_last_tangent_stays_where_it_was():
    now = pictures(changed(STRIKES, order_cost=4e5), before=STRIKES)
    for old, new in zip(pictures(STRIKES), now, strict=True):
        assert list(traces(new)["The line before"].y) == list(traces(old)["Best line from B"].y)
        assert frame(new) == frame(old)


def test_rolling_the_tangent_moves_z_and_i_in_a_still_frame():
    steps = go.Figure(scrubber(STRIKES, "mean_life")).layout.sliders[0].steps
    assert all({"B", "Z", "I", "M"} < set(step.args[0]["ids"][-1]) for step in steps)
    assert len({str(step.args[1]) for step in steps}) == 1


def test_the_picture_holds_still_while_b_passes_through_infinity():
    costs = Sample([100] * 60 + [500] * 30 + [2000] * 7 + [6000] * 3)
    prices = {"mean_life": 365, "order_cost": 1200, "downtime_cost": 50, "repair_time": 3, "abandon_time": 1}
    results = [CostLimit(**prices, lead_time=days).solve(costs) for days in (1, 1.9, 2, 2.1, 3, 7)]
    views = [view_of(result.construction) for result in results]
    assert {(view.tilt, view.frame) for view in views} == {(views[0].tilt, views[0].frame)}
    places = [view.project(*drawable_points(each.construction)["B"]) for view, each in zip(views, results, strict=True)]
    assert np.abs(np.diff(places, axis=0)).max() < 0.2
    assert ["lies to the upper right" in result.caption() for result in results] == [False] * 3 + [True] * 3
