from core.models import BlockReplacement
from pages.ui.model_page import Extras, model_page
from pages.ui.spares_tab import spares_tab

model_page(BlockReplacement, Extras(tabs={"Spares": spares_tab}))
