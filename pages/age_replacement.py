from core.models import AgeReplacement
from pages.ui.model_page import model_page

model_page(AgeReplacement)
