"""Fitted laws as rows and sentences."""

import math
from typing import Any

from ..laws import HazardShape
from ..laws.fitting import Ranking
from ..units import format_number
from .summaries import Rows

# For each shape: what the data show, what it means for repair costs or times, and what it means for lifetimes.
HAZARD_READINGS = {
    HazardShape.FALLING: (
        "The hazard falls: the further a value has got, the further it tends to go.",
        "A repair that has dragged on will probably drag on more, so a repair limit can save money.",
        "Old units are the safer ones: run to failure, keep repairing them, and inspect most often when they are new.",
    ),
    HazardShape.RISING: (
        "The hazard rises: the further a value has got, the sooner it ends.",
        "A repair under way is ever closer to done, so either always repair or always replace, unless jobs are "
        "quoted first.",
        "Units wear out: age replacement, imperfect repair and a limit by age can pay, and inspections should "
        "get closer with age.",
    ),
    HazardShape.HUMPED: (
        "The hazard is humped: it rises, then falls.",
        "Most jobs end near a typical size and the rest drag on, so a limit past the hump can save money.",
        "Replacing before the hump pays only if failures are dear. Policies for wear-out do not apply. Inspect "
        "most often near the hump.",
    ),
    HazardShape.BATHTUB: (
        "The hazard is a bathtub: it falls, then rises. None of the seven laws has this shape, so prefer the "
        "data as they are.",
        "Many jobs end at once, so a low limit that catches those may pay.",
        "Early failures come first and wear-out later: age replacement can pay late in life. Inspect often "
        "at both ends.",
    ),
    HazardShape.CONSTANT: (
        "There is no evidence against a constant hazard: how far a value has got says nothing about what is left.",
        "Giving up part-way gains nothing: always repair or always replace, unless jobs are quoted first.",
        "Age does not matter: run to failure, use one repair limit for all ages, and inspect at equal intervals.",
    ),
}


def fit_rows(ranking: Ranking) -> Rows:
    best = ranking.fits[0].aicc
    return [
        {
            "Law": fit.law.title,
            "Parameters": ", ".join(f"{name} {format_number(value, 5)}" for name, value in fit.law.values().items()),
            "Its hazard": fit.law.hazard_shape.value,
            "Log-likelihood": f"{fit.log_likelihood:,.2f}",
            "AICc": f"{fit.aicc:,.2f}" if fit.aicc < math.inf else "too few values",
            "Above the best": f"{fit.aicc - best:,.1f}" if fit.aicc < math.inf else "",
        }
        for fit in ranking.fits
    ]


def fit_table(ranking: Ranking) -> dict[str, list[Any]]:
    fits = ranking.fits
    names = dict.fromkeys(name for fit in fits for name in fit.law.values())
    return {
        "law": [fit.law.name for fit in fits],
        "aicc": [fit.aicc for fit in fits],
        "log_likelihood": [fit.log_likelihood for fit in fits],
        **{name: [fit.law.values().get(name) for fit in fits] for name in names},
    }
