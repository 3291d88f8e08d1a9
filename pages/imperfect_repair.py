import streamlit as st

from core.models import ImperfectRepair
from core.samples.published_ages import beside_exact
from core.scenario.scenario import Scenario
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.display import text
from pages.ui.state.model_state import PageState


def published(state: PageState, scenario: Scenario) -> None:
    st.markdown(
        "**The paper's fifteen pairs beside the exact ones**, for p₁ = 1/3, p₂ = 2/3, c₁ = 200, c₂ = 300 and "
        "c_p = 400. The cost is so flat that an iteration can stop well short of the optimum and lose almost nothing. "
        "The printed pairs miss the paper's own two conditions, and are not quite proportional to the scale."
    )
    text.show_rows(beside_exact(), height="content")


model_page(ImperfectRepair, Extras(method=published))
