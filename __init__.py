"""When to repair, when to replace and when to inspect.

State a model with your own figures, solve it on your records, and ask for the advice:

    from repairlimit import CostLimit, advise, read_sample

    bills = read_sample("work_orders.csv", "cost")
    shop = CostLimit(mean_life=120, lead_time=3, order_cost=1200, downtime_cost=80, repair_time=6, abandon_time=1)
    print(advise(shop.solve(bills)).headline)

`help()` on any name here gives its parameters and an example. The same names are in `repairlimit.core`.
"""

from .core import *  # noqa: F403
from .core import __all__ as __all__

__version__ = "0.1.0"
