from core.models import BlockReplacement
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.tabs.decision_tabs import spares_tab

model_page(BlockReplacement, Extras(tabs={"Spares": spares_tab}))
