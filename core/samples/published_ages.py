"""The fifteen (t, T) pairs that Segawa's paper prints, for setting beside the exact ones."""

from pathlib import Path

import numpy as np

from ..laws import Weibull
from ..models import ImperfectRepair

PUBLISHED_MODEL = ImperfectRepair(
    cheap_cost=200, cheap_renewal=1 / 3, thorough_cost=300, thorough_renewal=2 / 3, preventive_cost=400
)


def beside_exact() -> list[dict[str, str]]:
    printed_rows, rows = np.loadtxt(Path(__file__).with_suffix(".csv"), delimiter=",", skiprows=1).tolist(), []
    for shape, scale, switch, replacement in printed_rows:
        exact = PUBLISHED_MODEL.solve(Weibull(shape, scale))
        cost = PUBLISHED_MODEL.cost(exact.source, switch_age=switch, replacement_age=replacement)
        row = {"Shape": f"{shape:g}", "Scale": f"{scale:g}"}
        for name, printed, true in (("t", switch, exact.switch_age), ("T", replacement, exact.replacement_age)):
            row |= {f"Paper's {name}": f"{printed:.6f}", f"Exact {name}": f"{true:.6f}"}
            row[f"Gap in {name}"] = f"{printed / true - 1:+.2%}"
        rows.append(row | {"Paper's cost": f"{cost:.6f}", "Exact cost": f"{exact.cost:.6f}"})
    return rows
