"""The fleet plan's page: the limit at each age, a quote, the action list with the user's overrides, and the budget."""

from functools import partial
from typing import cast

import streamlit as st

from core.charts.fleet_plan import budget_chart, plan_curve
from core.export.markup import plain_list
from core.models import FleetPlan
from core.models.fleet_plan.action_list import NEW_UNITS_COST
from core.models.fleet_plan.overrides import DECIDE, decisions_in
from core.models.fleet_plan.reply import ACTION_LIST, BUDGET, LIMITS, FleetReply
from core.models.fleet_plan.units import KEEP, REPLACE
from core.scenario.scenario import Scenario
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.display import text
from pages.ui.display.downloads import download, table_downloads
from pages.ui.display.pictures import show_figure
from pages.ui.inputs.controls import control, optional_number, setter
from pages.ui.inputs.questions import curve_and_quote, question_box
from pages.ui.state.model_state import PageState

NEEDS_HISTORY = "needs a history of your own units. Upload work orders, or open an example that has them."
MAX_AGE = next(item for item in FleetPlan.parameters() if item.name == "max_age")
DECISION_BOXES = {
    KEEP: ("Keep, whatever the plan says", "It is not sold for a year. A bill over its limit can still end it."),
    REPLACE: ("Replace now, whatever the plan says", "It goes first, even under a cap."),
}


def reply_of(scenario: Scenario) -> FleetReply:
    return cast(FleetReply, scenario.advice.reply)


def unit_names(scenario: Scenario) -> list[str]:
    return sorted(name for fleet in reply_of(scenario).fleets.values() for name in fleet.names)


def pictures(state: PageState, scenario: Scenario) -> None:
    curve_and_quote(state, scenario, plan_curve, unit_names(scenario))


def illustration(scenario: Scenario) -> None:
    if scenario.unset:
        text.show(text.cautions([" ".join(("An illustration only.", *scenario.unset))]))


def workshop_sheet(scenario: Scenario) -> bytes:
    reply = reply_of(scenario)
    title = "An illustration only: repair limits" if scenario.unset else "Repair limits"
    dated = f"{title} as of {reply.budget.as_of}" if reply.budget.as_of else title
    return plain_list(dated, reply.unit_limits(), ("Unit", "Most to pay for a repair"))


def store_decision(state: PageState, decision: str, names: list[str]) -> None:
    """Gives `decision`, keep or replace, to exactly the units in `names`. Any of them that had the other loses it."""
    others = {name: own for name, own in decisions_in(state.asked).items() if own != decision}
    state.settings.asked[DECIDE.name] = tuple((others | dict.fromkeys(names, decision)).items())


def override_boxes(state: PageState, scenario: Scenario) -> None:
    """Draws the boxes that overrule the plan (a greatest age, units to keep or replace), and what overruling costs."""
    reply, names = reply_of(scenario), unit_names(scenario)
    with st.container(horizontal=True):
        store, age = setter(state.settings.values, MAX_AGE.name), state.values.get(MAX_AGE.name)
        key = state.key("max age on the list")
        optional_number(MAX_AGE, age, store, key=key, units=state.units, width=190, placeholder="none")
        # A unit that has gone stays on offer, so that its decision can be seen and taken out.
        offered = sorted({*names, *reply.decisions})
        for decision, (label, meaning) in DECISION_BOXES.items() if offered else ():
            control(
                st.multiselect,
                label,
                offered,
                key=state.key(f"decide {decision}"),
                value=[name for name, own in reply.decisions.items() if own == decision],
                store=partial(store_decision, state, decision),
                help=meaning,
                placeholder="Pick units",
            )
    text.show(text.cautions(reply.override_cautions))
    if reply.override_costs:
        text.show(text.bullets(reply.override_costs.sentences()))


def action_list(state: PageState, scenario: Scenario) -> None:
    illustration(scenario)
    override_boxes(state, scenario)
    table = scenario.advice.reply.table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if table:
            table_downloads(ACTION_LIST, lambda: dict(table), "action-list", scenario)
            download("Sheet for the workshop", partial(workshop_sheet, scenario), "repair-limits.html")
        table_downloads(LIMITS, reply_of(scenario).limit_sheet, "limits-by-age")
    if not table:
        text.show(text.paragraph(f"The action list {NEEDS_HISTORY}"))
        return
    columns = {title: cells for title, cells in table.items() if any(cells)}
    numbers = [title for title, cells in columns.items() if isinstance(cells[0], float)]
    formats = dict.fromkeys(numbers, st.column_config.NumberColumn(format="localized"))
    order = [title for title in reply_of(scenario).chief_columns_first if title in columns]
    st.dataframe(columns, hide_index=True, column_order=order, column_config=formats, placeholder="")
    st.caption(
        f"Most urgent first. {NEW_UNITS_COST} A unit to keep goes at its first bill over its limit. "
        "Repairs against peers: 1.3 is 30% more than others of its age. "
        "A unit that is worked hard needs more, and so would its successor."
    )


def budget(state: PageState, scenario: Scenario) -> None:
    illustration(scenario)
    reply = reply_of(scenario)
    if not reply.budget.years:
        known_year = "needs the length of a year, and units that last longer than a week."
        text.show(text.paragraph(f"The budget {known_year if reply.fleets else NEEDS_HISTORY}"))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for cap in ("spend_per_year", "most_per_year"):
            question_box(state, cap, width=280, placeholder="no cap")
    text.show(text.table(reply.budget.rows()), text.bullets(reply.budget_sentences()))
    show_figure(budget_chart(reply.budget.years, scenario.units), state.key("budget"), BUDGET)
    st.caption(
        "Simulated from today's ages, and not discounted. Low and High cover chance and the error in the level of the "
        "bills, but not an error in the rate of ageing."
    )


def rules(state: PageState, scenario: Scenario) -> None:
    text.show(text.table(reply_of(scenario).rule_rows()))
    st.caption(
        "The straight line falls from the price to 0 at the best fixed age. The standard table allows 50% of the price "
        "in the first year, then 40%, 30%, 20%, 10% and from then on 5%."
    )
    text.show(text.heading("Your present table by age"))
    st.caption("Each limit holds from its age on. Give one limit, or an age of replacement, under Cost curve.")
    question_box(state, "present_table")


model_page(FleetPlan, Extras(pictures, tabs={ACTION_LIST: action_list, BUDGET: budget, "Simpler rules": rules}))
