"""Groups that are slow to solve wait for their button."""

from streamlit.testing.v1 import AppTest

from pages.ui.answer import groups_panel
from pages.ui.browser import work


def page():
    import dataclasses

    import streamlit as st

    from core.models import FleetPlan
    from core.samples import EXAMPLES
    from pages.ui.answer.groups_panel import chosen_group, groups_panel
    from pages.ui.state.model_state import PageState

    state, whole = PageState.of(FleetPlan), EXAMPLES["fleet-plan"]["classes"].scenario()
    whole = dataclasses.replace(whole, model=whole.model.stating(replacement_cost=st.session_state.get("price", 4e4)))
    shown = chosen_group(state, whole)
    st.session_state["by class"] = shown.advice.joint_reply is not None
    groups_panel(state, whole, shown)


def test_an_edit_frees_the_classes_and_the_button_solves_them_again(monkeypatch):
    monkeypatch.setattr(groups_panel, "_SOLVED_AT_ONCE", 1)
    monkeypatch.setattr(work, "_PATIENCE", 0.0)
    app = AppTest.from_function(page, default_timeout=60).run()
    assert app.session_state["by class"] and not app.button
    app.session_state["price"] = 5e4
    assert not app.run().session_state["by class"]
    assert [done.outcome for done in app.session_state["work"].values()] == [None]
    assert app.button[0].click().run().session_state["by class"] and not app.exception
