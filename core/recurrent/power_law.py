"""The NHPP power law (Crow–AMSAA): a unit can expect Λ(a) = (a / scale)^shape repairs by age a.

That is the Weibull law's cumulative hazard. With N repairs, and units watched from ages s to e, the likeliest scale has
scale^shape = Σ(e^shape − s^shape) / N, which leaves one equation in the shape.

Crow, "Reliability analysis for complex, repairable systems", in Reliability and Biometry (SIAM, 1974). The fit is that
of `Weibull.fitted(history.sample("ages"))`, but its search runs over the units and not over the repairs.
"""

import math

import numpy as np
from scipy import optimize

from ..arrays import Floats
from ..caching import remembered
from ..data.history import History
from ..errors import InputError
from ..laws import Law
from ..laws.families import Weibull

FEWEST_REPAIRS = 10
_SHAPES = (0.01, 1000.0)


@remembered
def power_law(history: History) -> Weibull:
    """Fit the power law by maximum likelihood.

    Parameters
    ----------
    history : History
        The records. A repair at age 0 is left out.

    Returns
    -------
    Weibull
        Its hazard is the rate of repairs, which rises with age if the shape is above 1.

    Examples
    --------
    >>> round(power_law(History(names=("A",), start=[0], end=[10], unit=[0, 0, 0], age=[4, 7, 9])).shape, 2)
    2.18
    """
    ages = history.age[history.age > 0]
    if not len(ages):
        raise InputError("No ageing can be fitted: the history has no repair after age 0.")
    watched = history.end > history.start
    top = history.end[watched].max()
    ends = np.log(history.end[watched] / top)
    starts = np.log(history.start[watched & (history.start > 0)] / top)
    mean_log = float(np.log(ages / top).mean())

    def exposure_and_moment(shape: float) -> tuple[float, float]:
        late, early = np.exp(shape * ends), np.exp(shape * starts)
        return late.sum() - early.sum(), late @ ends - early @ starts

    def score(shape: float) -> float:
        exposure, moment = exposure_and_moment(shape)
        return 1 / shape + mean_log - moment / exposure if exposure > 0 else math.nan

    if not score(_SHAPES[0]) > 0 > score(_SHAPES[1]):
        crowded = "early" if score(1) < 0 else "late"
        raise InputError(f"No power law fits: the repairs crowd too {crowded} in the ages watched.")
    shape = optimize.brentq(score, *_SHAPES, xtol=1e-13)
    log_scale = math.log(top) + math.log(exposure_and_moment(shape)[0] / len(ages)) / shape
    if abs(log_scale) > 200:
        raise InputError("No power law fits: the repairs crowd too early in the ages watched.")
    return Weibull(shape, math.exp(log_scale))


def expected_repairs(law: Law, start: Floats, end: Floats) -> Floats:
    """The repairs that an average unit can expect between two ages."""
    expected: Floats = law.cumulative_hazard(end) - law.cumulative_hazard(start)
    return expected


def constant_rate(history: History) -> Weibull:
    """The law of a constant rate of repairs (a homogeneous Poisson process). There must be a repair after age 0."""
    return Weibull(1.0, history.exposure / int(np.count_nonzero(history.age > 0)))
