"""What a repair history says of ageing: of the rate of repairs, of the bills, and of each unit."""

from .factors import Factors, unit_factors
from .growth import BillGrowth, bill_growth, bills_when_new
from .power_law import expected_repairs, power_law
