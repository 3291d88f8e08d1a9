"""What a repair does to a unit: virtual-age models of imperfect repair, fitted to a repair history.

`lives` cuts a history into `gaps`. `kijima` and `brown_proschan` give their `likelihood`, and `search` its peaks and
intervals. `fits` holds one family's fit, `comparison` ranks the five, and `rates` gives the curves to draw.
`new_unit` and `simulation` serve the imperfect-repair policy, and `assumptions` the other models.
"""

from .comparison import RepairEffect, fit_repair_effect
from .fits import FAMILIES, FamilyFit
