"""Figures skip Plotly's validation when they are built, so it is run on all of them here."""

import base64
import json

import numpy as np
import plotly.graph_objects as go
import pytest

from benchmarks.fleet import PRICES, synthetic_history
from core.analysis.accuracy import accuracy_study
from core.analysis.confidence import confidence
from core.analysis.knobs import knobs
from core.analysis.near_optimal import near_optimal
from core.analysis.sensitivity import policy_map, sweep, tornado
from core.analysis.simulation import simulate
from core.charts import data, sensitivity, studies
from core.charts.close_up import unit_square
from core.charts.construction import scrubber
from core.charts.fleet_plan import budget_chart
from core.charts.pictures import alternatives_chart, cost_pictures, main_pictures, proof_pictures
from core.errors import InputError
from core.laws import LAWS, Sample, Weibull
from core.laws.fitting import fit_all
from core.laws.intervals import band
from core.models import MODELS, FleetPlan, TTTResult
from core.samples import EXAMPLES, FIT_EXAMPLES
from core.samples.time_limit import PAPER_LAW, PAPER_MODEL
from core.units import Units
from pages.ui.display.pictures import ReadyFigure


def valid(figures):
    return all(go.Figure(figure.to_dict() if isinstance(figure, go.Figure) else figure).data for figure in figures)


def figures_of(result, units):
    first, *_, last = knobs(result)
    yield from (
        picture.figure for picture in main_pictures(result, units) + cost_pictures(result, near_optimal(result), units)
    )
    yield from sensitivity.sweep_charts(result, sweep(result, first, [knobs(result)[first].value]), units)
    yield sensitivity.tornado_chart(result, tornado(result), units)
    yield sensitivity.map_chart(result, policy_map(result, first, last, 2), units)
    if isinstance(result, TTTResult):
        yield scrubber(result, first, units)


@pytest.mark.parametrize(("command", "key"), [(command, key) for command in EXAMPLES for key in EXAMPLES[command]])
def test_every_figure_of_every_example_is_valid(command, key):
    scenario = EXAMPLES[command][key].scenario()
    run = simulate(scenario.result, cycles=200)
    assert valid(
        [
            *figures_of(scenario.result, scenario.units),
            studies.running_cost(scenario.result, run),
            studies.budget_spread(run),
        ]
    )


@pytest.mark.parametrize("family", MODELS.values())
def test_awkward_settings_still_draw_and_speak(family, monkeypatch):
    monkeypatch.setattr("core.charts.construction._STEPS", 5)
    random, drawn = np.random.default_rng(1), 0
    samples = [
        Sample([5]),
        Sample([5, 5, 5]),
        Sample([0, 0, 3, 70]),
        Sample([4, 9], event=[0, 0]),
        Sample([2, 3, 9, 9], event=[1, 1, 1, 0]),
    ]
    for source in [
        *samples,
        *(law.with_mean(5) for law in LAWS.values()),
        LAWS["lomax"](0.7, 5),
        Weibull(1.02, 5),
        Weibull(60, 5),
    ]:
        values, usual = {}, {"discount_rate": 0.05, "units_per_year": 1} | family.placeholders(5)
        for item in (item for item in family.parameters() if item.name in usual):
            value = min(usual[item.name] * random.choice([0, 0.1, 1, 1, 1, 10]), item.high)
            values[item.name] = value if item.allows(value) else 1.0
        values |= {item.name: bool(random.integers(2)) for item in family.options() if item.default is False}
        try:
            result = family(**values, **({"levels": ((900, 0.6), (7000, 0.4))} if family.inputs else {})).solve(source)
        except InputError:
            continue
        drawn += bool(list(figures_of(result, Units())))
        assert "nan" not in " ".join(
            [result.headline(), result.caption(), *result.notes, *(text for _, text in result.figures(Units()))]
        )
    assert drawn >= 5


def test_a_spline_is_drawn_over_the_plain_plot_with_both_optima():
    scenario = EXAMPLES["time-limit"]["paper"].scenario()
    spline = scenario.result
    traces = {trace["name"]: trace for trace in unit_square(spline)["data"]}
    assert {"Data", "Spline"} < set(traces)
    assert (traces["Points"]["x"][traces["Points"]["ids"].index("M")], traces["Data's optimum"]["x"][0]) == (
        spline.p,
        scenario.model.solve(scenario.source.sample).p,
    )


def test_opposite_verdicts_have_their_own_colours_on_the_map():
    result = EXAMPLES["cost-limit"]["textbook"].scenario().result
    found = policy_map(result, "order_cost", "downtime_cost", 20)
    traces = {trace.get("name"): trace for trace in sensitivity.map_chart(result, found)["data"]}
    assert traces["always replace"]["colorscale"] != traces["always repair"]["colorscale"]
    for verdict in ("always replace", "always repair"):
        assert np.array_equal(np.isfinite(traces[verdict]["z"]), found.optima.verdict == verdict)


def test_an_infinite_cost_has_the_longest_bar():
    result = EXAMPLES["cost-limit"]["faa"].model.solve(LAWS["lomax"](0.7, 5000))
    chart = go.Figure(alternatives_chart(result))
    lengths = dict(zip(chart.data[0].y, chart.data[0].x, strict=True))
    assert result.always_repair_cost == np.inf
    assert lengths.pop("Always repairing") == chart.layout.xaxis.range[1] > max(lengths.values())


def test_two_levels_label_their_two_ages():
    scenario = EXAMPLES["limit-by-age"]["two-levels"].scenario()
    ends = main_pictures(scenario.result, scenario.units)[0].figure.data[-1]
    late, early = sorted(scenario.result.thresholds, reverse=True)
    assert dict(zip(ends.x, ends.text, strict=True)) == {
        late: f"t₁ = {late:.3g} years",
        early: f"t₂ = {early:.3g} years",
    }


def test_figures_of_data_and_studies_are_valid():
    grouped, plan = EXAMPLES["cost-limit"]["groups"].scenario(), EXAMPLES["fleet-plan"]["vans"].scenario()
    spares = EXAMPLES["age-replacement"]["bearings"].scenario().result
    figures = [
        studies.group_savings(grouped.groups()),
        studies.estimator_curves({"ttt": grouped.result}),
        unit_square(grouped.result, band=confidence(grouped.result, resamples=50).band),
        budget_chart(plan.advice.reply.budget.years, plan.units),
        *(picture.figure for picture in studies.spares_pictures(spares.forecast(120, 40).periods, Units())),
        *studies.accuracy_charts(accuracy_study(PAPER_MODEL, PAPER_LAW, [5, 10], repeats=3)),
    ]
    for sample in [*(example.origin().sample for example in FIT_EXAMPLES.values()), Sample([5, 5, 5])]:
        laws = [fit.law for fit in fit_all(sample).fits]
        figures += [
            data.histogram(sample.values, "x"),
            data.fits_on_ttt(sample, laws),
            data.probability_plot(sample, laws, "x"),
        ]
        fit = fit_all(sample).fits[0]
        bounds = band(fit.law, fit.likelihood, sample.size)
        figures += [
            data.probability_plot(sample, [fit.law], "x", band=bounds),
            data.survival_plot(sample, fit.law, "x", "y", bounds),
            data.hazard_plot(sample, fit.law, "x", "y"),
        ]
    assert valid(figures)


@pytest.mark.parametrize("units", [30, 900])
def test_every_unit_of_a_fleet_is_drawn_inside_the_frame(units):
    history = synthetic_history(np.random.default_rng(1), units, Weibull(1.6, 0.5), 0.05, spread=0.6)
    chart = main_pictures(FleetPlan(**PRICES).solve(history), Units())[0].figure
    named = [trace for trace in chart.to_dict()["data"] if "text" in trace]
    markers = sum(len(trace["text"]) for trace in named if trace["mode"] == "markers")
    dots = sum(shape.get("path", "").count("M") for shape in chart.to_dict()["layout"]["shapes"])
    assert valid([chart]) and markers + dots == units and markers <= 400
    assert sorted(name for trace in named for name in trace["text"]) == sorted(history.names)
    assert max(max(trace.y) for trace in chart.data if trace.text) < chart.layout.yaxis.range[1]


def test_two_levels_show_the_papers_two_curves_crossing_at_the_solution():
    result = EXAMPLES["limit-by-age"]["two-levels"].scenario().result
    *curves, solution = go.Figure(cost_pictures(result, near_optimal(result), Units())[-1].figure).data
    assert len(curves) == 2
    for curve in curves:
        row, column = np.searchsorted(curve.y, solution.y[0]), np.searchsorted(curve.x, solution.x[0])
        around = curve.z[row - 1 : row + 1, column - 1 : column + 1]
        assert around.min() < 0 < around.max()


def test_a_page_is_sent_the_numbers_that_plotly_itself_would_send():
    def numbers(item):
        if isinstance(item, dict) and "bdata" in item:
            shape = [int(size) for size in item.get("shape", "-1").split(",")]
            return np.frombuffer(base64.b64decode(item["bdata"]), item["dtype"]).reshape(shape)
        return np.asarray(item)

    scenario = EXAMPLES["imperfect-repair"]["paper"].scenario()
    for _, chart in proof_pictures(scenario.result, scenario.units, scenario.result):
        sent, usual = (json.loads(figure.to_json())["data"] for figure in (ReadyFigure(chart), go.Figure(chart)))
        assert any(isinstance(trace["x"], dict) for trace in sent)
        for ours, theirs in zip(sent, usual, strict=True):
            for key in {"x", "y", "z", "customdata"} & theirs.keys():
                np.testing.assert_array_equal(numbers(ours[key]), numbers(theirs[key]))
