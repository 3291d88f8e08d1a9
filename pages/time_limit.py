from core.models import TimeLimit
from pages.ui.model_page import model_page

model_page(TimeLimit)
