from core.models import CostLimit
from pages.ui.model_page import model_page

model_page(CostLimit)
