"""How wrong the user's own figures may be: `leeway` for one at a time, and `robustness` for several ranges at once."""

from collections.abc import Mapping
from typing import Any

from ..analysis.knobs import LAW_PREFIX, doubtable_knobs
from ..analysis.leeway import leeways
from ..analysis.robustness import grade
from ..models import Result
from .advice import Advice, advise


def leeway(result: Result | Advice) -> dict[str, list[float | None]]:
    """How far each parameter may be off, the others fixed, before the advice costs over 2% more than the best policy.

    Parameters
    ----------
    result : Result or Advice
        What a model's `solve` returned. To name an estimator, pass `advise(result, estimator=…)`.

    Returns
    -------
    dict
        Each parameter's name → `[low, high]`, the tightest first. An end is None if the advice holds up to a factor of
        100 that way, or to the parameter's own bound. Inspection's horizon is left out: it changes what a schedule is.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, leeway
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> [round(end, 1) for end in leeway(result)["failure_cost"]]
    [3.6, 7.1]
    """
    plan = _advice_on(result).plan
    own = (knob for name, knob in doubtable_knobs(plan).items() if not name.startswith(LAW_PREFIX))
    return {found.knob.parameter.name: [found.low, found.high] for found in leeways(plan, own)}


def robustness(result: Result | Advice, ranges: Mapping[str, tuple[float, float]]) -> dict[str, Any]:
    """How the advice fares if some parameters are known only roughly. The ranges grade it, and do not change it.

    Parameters
    ----------
    result : Result or Advice
        What a model's `solve` returned. To name an estimator, pass `advise(result, estimator=…)`.
    ranges : dict
        A parameter's name → `(low, high)`, on either side of its stated value. Half of the chance lies on each side,
        spread log-uniformly.

    Returns
    -------
    dict
        `holds` is the share of draws in which the advice costs within 2% of the best policy. `mean_loss` and `loss_95`
        are the mean and the 95th percentile of that extra cost, as shares. `worth_knowing` has, for each range, the
        share of the cost that knowing that parameter exactly would save on average.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, robustness
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> graded = robustness(result, {"failure_cost": (2, 25)})
    >>> round(graded["holds"], 2), round(graded["worth_knowing"]["failure_cost"], 2)
    (0.29, 0.09)
    """
    return grade(_advice_on(result).plan, ranges).fields()


def _advice_on(result: Result | Advice) -> Advice:
    return result if isinstance(result, Advice) else advise(result)
