"""The Confidence tab: bootstrap intervals, the estimators side by side, and a simulation of the policy."""

from typing import Any

import streamlit as st

from core.advice import advised_estimator
from core.analysis.accuracy import compare_estimators
from core.analysis.confidence import confidence
from core.analysis.simulation import simulate
from core.charts.pictures import offered
from core.charts.studies import budget_spread, running_cost
from core.charts.style import Picture
from core.export.summaries import confidence_sentences, outcome_row
from core.laws.estimators import ESTIMATORS
from core.models import Result
from core.scenario.scenario import Scenario
from core.units import Unit

from ..browser.work import computed
from ..display import text
from ..display.pictures import show_pictures
from ..inputs.controls import chosen_view, number_box, remembered
from ..state.model_state import PageState

_QUICK_ROWS = 5000
_SIMULATED = "One unit and its successors, followed event by event, with none of the solver's formulas."


def confidence_tab(state: PageState, scenario: Scenario) -> None:
    has_data = scenario.data is not None or bool(scenario.model.samples())
    views = {"Intervals": _intervals, "Simulation": _simulation}
    draw_view = chosen_view(state.key("Confidence view"), views, "Intervals" if has_data else "Simulation")
    draw_view(state, scenario)


def _intervals(state: PageState, scenario: Scenario) -> None:
    """Draw the bootstrap intervals, and the comparison of the estimators."""
    result, units, data = scenario.advice.best, scenario.units, scenario.data
    if data is None and not scenario.model.samples():
        st.info("A stated distribution is taken as exact. Upload data to see how sure the answer is.")
        return
    quick = data is not None and len(data.sample) <= _QUICK_ROWS
    plain = bool(result.tangent) and scenario.advice.estimator in ("ttt", "smooth", "modes", "regression")
    sureness = computed(
        "Resample the data", scenario.inputs, lambda told: confidence(result, progress=told), eager=quick and plain
    )
    pictures = []
    if sureness:
        text.show(text.bullets(confidence_sentences(result, sureness, units)), text.aside(*sureness.notes))
        if sureness.band:
            pictures.append(offered(result, "band_picture")(result, sureness.band, units))
    if data and state.has_choice_of_estimator:
        inputs = scenario.model, data.sample
        outcomes = computed("Compare the estimators", inputs, lambda _: compare_estimators(*inputs), eager=quick)
        curves = _estimators(state, scenario, outcomes) if outcomes else {}
        draw = offered(result, "estimators_picture")
        if curves and draw:
            pictures.append(draw(curves, units))
    show_pictures(pictures, state.key("confidence chart"))


def _estimators(state: PageState, scenario: Scenario, outcomes: dict[str, Result | str]) -> dict[str, Result]:
    """Draw the table of each estimator's answer, and return the results of those that have one."""
    advised = advised_estimator(scenario.model, scenario.data.sample) if scenario.data else None
    rows = []
    for name, outcome in outcomes.items():
        row = {"Estimator": ESTIMATORS.get(name, "Best fit") + (" (recommended)" if name == advised else "")}
        if isinstance(outcome, str):
            rows.append(row | outcome_row(None, scenario) | {"Verdict": outcome})
        else:
            cost = outcome.cost_figure(scenario.units, "Cost on that estimate")
            rows.append(row | outcome_row(outcome, scenario) | dict([cost]))
    text.show_rows(rows)
    return {name: outcome for name, outcome in outcomes.items() if not isinstance(outcome, str)}


def _simulation(state: PageState, scenario: Scenario) -> None:
    """Draw a simulation of the advised policy: its running cost, and the spread over a budget period."""
    result = scenario.advice.plan
    units = scenario.units
    period = None
    if not scenario.model.plan_length:
        label = text.inert(units.label("Budget period", Unit.TIME))
        box: dict[str, Any] = {"optional": True, "placeholder": "about ten cycles", "width": 280}
        period = remembered(number_box, label, key=state.key("period"), default=None, **box)
    run = computed("Simulate", (scenario.inputs, period), lambda told: simulate(result, period=period, progress=told))
    if run is None:
        return
    span = units.format(run.period, Unit.TIME)
    figures = [
        result.cost_figure(units, "Expected cost"),
        result.cost_figure(units, f"Simulated (± {units.format(2 * run.standard_error, Unit.MONEY, 2)})", run.cost),
        (f"Mean over {span}", units.about(run.period_totals.mean(), Unit.MONEY)),
        ("Enough 19 times in 20", units.about(run.budget, Unit.MONEY)),
    ]
    text.show(text.figures(figures), text.aside(_SIMULATED, *run.notes))
    pictures = [
        Picture("The running cost settles", running_cost(result, run, units)),
        Picture("The spread over a budget period", budget_spread(run, units)),
    ]
    show_pictures(pictures, state.key("simulation chart"))
