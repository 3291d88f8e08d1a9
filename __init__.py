"""When to repair, when to replace and when to inspect.

State a model with your own figures, solve it on your records, and ask for the advice:

    from repairlimit import CostLimit, advise, read_sample

    bills = read_sample("work_orders.csv", "cost")
    shop = CostLimit(mean_life=120, lead_time=3, order_cost=1200, downtime_cost=80, repair_time=6, abandon_time=1)
    print(advise(shop.solve(bills)).headline)

`help()` on any name here gives its parameters and an example. The same names are in `repairlimit.core`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .core import *  # noqa: F403

__version__ = "0.1.0"


# Looked up on use: pytest runs this file too, as a script's module, if the checkout's folder has a name like "v0.1".
def __getattr__(name: str) -> Any:
    if name.startswith("_") and name != "__all__":
        raise AttributeError(name)
    core = import_module(".core", __name__) if __package__ else None
    if name == "core" and core:
        return core
    if core is None or name not in (*core.__all__, "__all__"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(core, name)


def __dir__() -> list[str]:
    return ["__version__", *__getattr__("__all__")]
