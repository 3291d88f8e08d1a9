"""The Sensitivity tab's first view: how wrong each figure may be, and what follows from ranges that the user gives."""

from functools import partial
from typing import Any

import streamlit as st

from core.advice.leeway_words import MEANING, TIGHT, amount, leeway_sentence, robustness_sentences, what_to_check
from core.analysis.knobs import Knob, doubtable_knobs, is_instant
from core.analysis.leeway import Leeway, leeways
from core.analysis.robustness import Robustness, checked_range, half_to_double
from core.charts.leeway import best_settings_chart, leeway_chart
from core.charts.style import Picture
from core.scenario.scenario import Scenario
from core.units import rounded

from ..browser.work import computed, known
from ..display import text
from ..display.pictures import show_pictures
from ..inputs.controls import complaining, control, number_box, show_complaint
from ..state.model_state import PageState

_LEEWAY, _RANGES = "Work out the leeway", "Try the ranges"


def quick_leeways(scenario: Scenario) -> tuple[Leeway, ...]:
    """The range of each figure over which the advice holds, for shading the sliders.

    These are the ranges that the Leeway view has worked out, or else only those of the figures that take no time.
    """
    plan = scenario.advice.plan
    instant = (knob for name, knob in doubtable_knobs(plan).items() if is_instant(plan, name))
    found: tuple[Leeway, ...] | None = known(_LEEWAY, scenario.inputs)
    return found or leeways(plan, instant)


def quick_robustness(scenario: Scenario) -> Robustness | None:
    """How well the advice holds over the ranges that the user gave, for the caution beside the headline.

    None if there are no ranges, or if the model is slow and the Leeway view has not yet worked it out.
    """
    found: Robustness | None = known(_RANGES, (scenario.inputs, scenario.usable_ranges))
    if found is None and is_instant(scenario.advice.plan, *scenario.usable_ranges):
        return scenario.robustness()
    return found


def leeway_view(state: PageState, scenario: Scenario) -> None:
    plan, units = scenario.advice.plan, scenario.units
    figures = doubtable_knobs(plan)
    found = computed(_LEEWAY, scenario.inputs, partial(leeways, plan, figures.values()))
    if found:
        text.show(text.heading(leeway_sentence(found, units)), text.aside(what_to_check(found), MEANING))
        show_pictures(
            [Picture("Where the advice holds, with each figure varied alone", leeway_chart(found, units))],
            state.key("leeway"),
        )
        st.caption(f"A hatched bar ends within a factor of {TIGHT:g}. “One parameter” shows the advice beyond its end.")
    text.show(text.heading("I only know roughly"))
    _range_boxes(state, scenario, figures)
    text.show(text.cautions(scenario.range_complaints))
    if not scenario.usable_ranges:
        return
    graded = computed(_RANGES, (scenario.inputs, scenario.usable_ranges), scenario.robustness)
    if graded:
        text.show(text.bullets(robustness_sentences(graded)))
        picture = Picture("The best policy over your ranges", best_settings_chart(plan, graded, units))
        show_pictures([picture], state.key("ranges"))
        st.caption("The advice can hold where another policy is the best, if it costs at most 2% more.")


def _range_boxes(state: PageState, scenario: Scenario, figures: dict[str, Knob]) -> None:
    ranges = state.settings.ranges

    def choose(names: list[str]) -> None:
        state.settings.ranges = {name: ranges.get(name) or half_to_double(figures[name]) for name in names}

    control(
        st.pills,
        "Choose the figures that you are unsure of. Each starts at half to double.",
        list(figures),
        key=state.key("rough figures"),
        value=[name for name in ranges if name in figures],
        store=choose,
        selection_mode="multi",
        format_func=lambda name: figures[name].parameter.label,
    )
    for name in ranges:
        if name in figures:
            _range_row(state, scenario, figures[name])


def _range_row(state: PageState, scenario: Scenario, knob: Knob) -> None:
    """Draws boxes for the low and high ends of one figure's range, and a button that resets it to half to double.

    A share is typed as a percentage, as in the sidebar.
    """
    item, ranges, key = knob.parameter, state.settings.ranges, state.key(f"range {knob.parameter.name}")
    scale = 100 if item.is_share else 1

    def typed(side: int, number: float | None) -> None:
        ends: list[Any] = list(ranges[item.name])
        ends[side] = None if number is None else number / scale
        with complaining(key):
            ranges[item.name] = checked_range(knob, ends)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for side, word in enumerate(("low", "high")):
            label = f"{item.label}, {word}" + (" (%)" if item.is_share else "")
            value = rounded(scale * ranges[item.name][side], 6)
            control(number_box, label, key=f"{key}:{word}", value=value, store=partial(typed, side), width=170)
        reset = partial(ranges.__setitem__, item.name, half_to_double(knob))
        st.button(
            text.inert(f"Half to double {amount(knob, knob.value, scenario.units)}"), key=f"{key}:reset", on_click=reset
        )
    show_complaint(key)
