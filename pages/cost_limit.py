from core.models import CostLimit
from pages.ui.answer.construction_panel import construction_panel
from pages.ui.answer.model_page import Extras, model_page

model_page(CostLimit, Extras(pictures=construction_panel))
