from core.models import BlockReplacement
from pages.ui.model_page import model_page

model_page(BlockReplacement)
