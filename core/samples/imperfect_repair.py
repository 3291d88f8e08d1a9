from ..laws import Weibull
from ..models import ImperfectRepair
from .example import HOURS, TRANSFORMERS, YEARS, Example, transformers
from .published_ages import PUBLISHED_MODEL
from .repair_effect import PUMPS_CREDIT, synthetic_pumps

_OVERHAUL = ImperfectRepair(
    cheap_cost=4e5, cheap_renewal=0.1, thorough_cost=7e5, thorough_renewal=0.6, preventive_cost=8e5
)
# The history supplies the first four figures afresh. They are here as the truth from which it was simulated.
_PUMPS = ImperfectRepair(
    cheap_cost=2000,
    cheap_renewal=0.3,
    thorough_cost=3400,
    thorough_renewal=0.8,
    preventive_cost=4000,
    cheap_value="repair",
    thorough_value="rebuild",
    from_data=("cheap_cost", "cheap_renewal", "thorough_cost", "thorough_renewal"),
)
_SEGAWA = "The costs, probabilities and distribution of one of Segawa's fifteen cases."

EXAMPLES = {
    "paper": Example("The paper's", _SEGAWA, lambda: Weibull(3, 5), PUBLISHED_MODEL, YEARS),
    "transformers": Example("Transformers", TRANSFORMERS, transformers, _OVERHAUL, YEARS),
    "pumps": Example("Pumps", PUMPS_CREDIT, synthetic_pumps, _PUMPS, HOURS),
}
