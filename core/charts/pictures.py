"""Which pictures a result has. Pages and reports show the same ones."""

from typing import NamedTuple

import plotly.graph_objects as go

from ..analysis.sensitivity import NearOptimal
from ..models import Result, TTTResult
from ..models.imperfect_repair import ImperfectRepairResult
from ..models.inspection import InspectionResult
from ..models.limit_by_age import LimitByAgeResult
from ..units import Units
from .construction import unit_square, whole_construction
from .costs import alternatives_chart, cost_curve
from .imperfect_repair import cost_surface, policy_bands
from .inspection import cost_by_count, cost_split, timeline
from .limit_by_age import has_zero_curves, limit_curve, zero_curves


class Picture(NamedTuple):
    title: str
    figure: go.Figure


def main_pictures(result: Result, units: Units) -> list[Picture]:
    """What proves the decision. A model without pictures of its own gets the comparison of policies."""
    match result:
        case TTTResult():
            return [
                Picture("The whole construction", whole_construction(result, units)),
                Picture("Close-up of the curve", unit_square(result, units)),
            ]
        case ImperfectRepairResult():
            return [
                Picture("What to do at each age", policy_bands(result, units)),
                Picture("Extra cost of other ages", cost_surface(result, units)),
            ]
        case LimitByAgeResult():
            return [Picture("The most worth paying at each age", limit_curve(result, units))]
        case InspectionResult():
            return [Picture("When each schedule inspects", timeline(result, units))]
    return [Picture("Against simpler policies", alternatives_chart(result, units))]


def cost_pictures(result: Result, ranges: tuple[NearOptimal, ...], units: Units) -> list[Picture]:
    if isinstance(result, InspectionResult):
        return [
            Picture("Cost against the number of inspections", cost_by_count(result, units)),
            Picture("Where the money goes", cost_split(result, units)),
        ]
    pictures = [
        Picture(f"Cost against {near.profile.setting.label.lower()}", cost_curve(result, near, units))
        for near in ranges
    ]
    pictures.append(Picture("Against simpler policies", alternatives_chart(result, units)))
    if isinstance(result, LimitByAgeResult) and has_zero_curves(result):
        pictures.append(Picture("The paper's two reduced equations cross at the solution", zero_curves(result, units)))
    return pictures
