from core.models import TimeLimit
from pages.ui.answer.construction_panel import construction_panel
from pages.ui.answer.model_page import Extras, model_page

model_page(TimeLimit, Extras(pictures=construction_panel))
