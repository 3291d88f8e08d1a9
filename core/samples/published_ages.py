"""The fifteen (t, T) pairs that Segawa's paper prints, for setting beside the exact ones."""

from ..laws import Weibull
from ..models import ImperfectRepair

# The paper's p₁ = 1/3, p₂ = 2/3, c₁ = 200, c₂ = 300 and c_p = 400.
PUBLISHED_PARAMETERS = {
    "cheap_cost": 200.0,
    "cheap_renewal": 1 / 3,
    "thorough_cost": 300.0,
    "thorough_renewal": 2 / 3,
    "preventive_cost": 400.0,
}
# Weibull shape → (t, T) for the scales 1 to 5.
PUBLISHED_AGES = {
    2.0: (
        (1.499998, 5.744504),
        (2.999979, 11.486241),
        (4.499966, 17.228732),
        (5.999963, 22.970207),
        (7.499971, 28.710957),
    ),
    2.5: (
        (1.091157, 2.900465),
        (2.174861, 5.800515),
        (3.261816, 8.703861),
        (4.349578, 11.610083),
        (5.439630, 14.519512),
    ),
    3.0: (
        (0.912093, 2.069138),
        (1.816262, 4.137042),
        (2.724552, 6.208370),
        (3.636724, 8.283887),
        (4.557792, 10.369878),
    ),
}


def beside_exact() -> list[dict[str, str]]:
    model, rows = ImperfectRepair(**PUBLISHED_PARAMETERS), []
    for shape, pairs in PUBLISHED_AGES.items():
        for scale, (switch, replacement) in enumerate(pairs, 1):
            law = Weibull(shape, scale)
            exact = model.solve(law)
            cost = model.cost(law, switch_age=switch, replacement_age=replacement)
            row = {"Shape": f"{shape:g}", "Scale": f"{scale}"}
            for name, printed, true in (("t", switch, exact.switch_age), ("T", replacement, exact.replacement_age)):
                row |= {
                    f"Paper's {name}": f"{printed:.6f}",
                    f"Exact {name}": f"{true:.6f}",
                    f"Gap in {name}": f"{printed / true - 1:+.2%}",
                }
            rows.append(row | {"Paper's cost": f"{cost:.6f}", "Exact cost": f"{exact.cost:.6f}"})
    return rows
