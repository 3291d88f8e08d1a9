"""The Sensitivity tab: the leeway, a sweep of one parameter, the tornado, a map of two, and a comparison."""

from functools import partial

import streamlit as st

from core.analysis.knobs import is_instant, knobs
from core.analysis.sensitivity import policy_map, sweep, tornado
from core.charts.sensitivity import loss_chart, map_chart, sweep_charts, tornado_chart
from core.charts.style import Picture
from core.scenario.scenario import Scenario

from ..browser.work import computed
from ..display import text
from ..display.pictures import show_figure, show_pictures
from ..inputs.controls import chosen_view, remembered
from ..state.model_state import PageState
from .decision_tabs import comparison
from .leeway_view import leeway_view


def sensitivity_tab(state: PageState, scenario: Scenario) -> None:
    views = {
        "Leeway": leeway_view,
        "One parameter": _sweep,
        "Ranking": _tornado,
        "Two parameters": _map,
        "Compare": comparison,
    }
    draw_view = chosen_view(state.key("Sensitivity view"), views, "Leeway")
    draw_view(state, scenario)


def _weightiest_first(state: PageState, scenario: Scenario) -> list[str]:
    """The names of the model's parameters, the one that moves the policy most first.

    The order is found once for given data, so that moving a slider does not change it.
    """
    data = scenario.origin, scenario.estimator
    swings = computed("Weigh the parameters", data, lambda _: tornado(scenario.advice.best), always=True)
    ranked = sorted(swings or (), key=lambda swing: -swing.pull)
    return [swing.name for swing in ranked if swing.name in scenario.model.values()]


def choose_parameter(state: PageState, scenario: Scenario, label: str, *, but: str = "", own_only: bool = False) -> str:
    """Draw a select box of the parameters that can be varied, and return the name of the chosen one.

    `but` names one to leave out. `own_only` keeps only those that the model solves in one array operation.
    """
    labels = {
        name: knob.parameter.label
        for name, knob in knobs(scenario.advice.best).items()
        if name != but and (not own_only or is_instant(scenario.advice.best, name))
    }
    default = next(name for name in (*_weightiest_first(state, scenario), *labels) if name in labels)
    name: str = remembered(
        st.selectbox, label, list(labels), key=state.key(label), default=default, format_func=labels.get, width=280
    )
    return name


def _sweep(state: PageState, scenario: Scenario) -> None:
    result, name = scenario.advice.best, choose_parameter(state, scenario, "Parameter to vary")
    asked = scenario.quote_asked
    found = computed(
        "Run the sweep", (scenario.inputs, name, asked), partial(sweep, result, name, None, asked=asked, advised=True)
    )
    if found:
        text.show(text.bullets(found.sentences(scenario.units)))
        policy, cost = sweep_charts(scenario.advice.plan, found, scenario.units)
        title = "The limit for this quote" if asked else "The advice"
        pictures = [Picture(title, policy), Picture("Its cost", cost)]
        if found.loss is not None:
            pictures.insert(1, Picture("The loss from keeping today's advice", loss_chart(found, scenario.units)))
        show_pictures(pictures, state.key("sweep"))
        st.caption(
            "A dotted line marks a change of verdict. Where the policy's line stops, the answer is no limit, or never."
        )


def _tornado(state: PageState, scenario: Scenario) -> None:
    swings = computed("Rank the parameters", scenario.inputs, lambda _: tornado(scenario.advice.best))
    if swings:
        st.caption(
            "What moves your cost: the least cost with each figure 25% lower and higher. Hover for the policy there. "
            "For what moves the decision, see “Leeway”."
        )
        show_figure(tornado_chart(scenario.advice.best, swings, scenario.units), state.key("tornado chart"), "Tornado")


def _map(state: PageState, scenario: Scenario) -> None:
    result = scenario.advice.best
    with st.container(horizontal=True):
        across = choose_parameter(state, scenario, "Across")
        up = choose_parameter(state, scenario, "Up", but=across)
    found = computed(
        "Draw the map", (scenario.inputs, across, up), partial(policy_map, result, across, up, None, advised=True)
    )
    if found:
        show_figure(map_chart(result, found, scenario.units), state.key("map chart"), "Policy map")
        st.caption("Hover for the advice at any point. Inside the orange line, today's costs within 2% of the best.")
