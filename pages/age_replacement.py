from core.models import AgeReplacement
from pages.ui.answer.construction_panel import construction_panel
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.tabs.decision_tabs import spares_tab

model_page(AgeReplacement, Extras(pictures=construction_panel, tabs={"Spares": spares_tab}))
