"""The one estimate that the advice rests on. It is made from the data alone, so no price can change it.

1. Under five failures or finished repairs there is nothing to estimate.
2. Up to 500 of them the smooth estimate chooses better than the TTT plot, and above that the two agree. A model that
   needs a hazard keeps its fit. An estimator that the user names takes the place of this step.
3. A model that can only pay if units wear out gets a constant hazard unless the data show wear-out (`laws.wear`).

Where censoring hides the tail, a fit carries the estimate on (`laws.tail`), so that every policy has a cost.
"""

from typing import Any

from ..caching import remembered
from ..laws import Sample, Source
from ..laws.estimators import estimate, estimator_of
from ..laws.source import StructuredFit
from ..laws.structured import is_structured
from ..laws.tail import with_tail
from ..laws.wear import FEWEST_ENDINGS, shows_wear, without_wear
from ..models import Model

MOST_SMOOTHED = 500  # failures or finished repairs


def advised_estimator(model: Model[Any], sample: Sample) -> str:
    """The name of the estimator that the advice uses on this sample when the user names none."""
    by_mode_or_condition = model.data_kind == "lifetime" and is_structured(sample)
    if sample.upper is not None or by_mode_or_condition:  # these, and failures found at inspections, need a fit
        return "weibull"
    if "smooth" in model.estimators and FEWEST_ENDINGS <= sample.uncensored <= MOST_SMOOTHED:
        return "smooth"
    return model.estimators[0] if model.estimators else "weibull"


def best_estimate(model: Model[Any], source: Source, *, recommend: bool) -> Source:
    """The estimate to advise on, given the `source` that the model was solved on.

    A stated distribution is kept. A model that needs wear-out gets a constant hazard if the data show none. Otherwise
    any censored tail is filled in, after `recommend` has switched to `advised_estimator`, unless `source` is a
    structured fit.
    """
    sample = source.sample
    if sample is None:
        return source
    if model.needs_wear and lacks_wear(source):
        return _without_wear(source)
    if recommend and not isinstance(source, StructuredFit):
        return _completed(source, advised_estimator(model, sample))
    return _completed(source, estimator_of(source))


@remembered
def lacks_wear(source: Source) -> bool:
    """Whether the data behind `source` fail to show wear-out, or have too few failures to show it.

    It is False without data or without a failure after age 0, since no constant hazard could then be fitted.
    """
    sample = source.sample
    if sample is None or not (sample.finished & (sample.highest > 0)).any():
        return False
    return sample.uncensored < FEWEST_ENDINGS or not shows_wear(source)


# Both are kept with the data, so that a slider never estimates again.
_without_wear = remembered(without_wear)


@remembered
def _completed(source: Source, estimator: str) -> Source:
    if source.sample and estimator != estimator_of(source):
        source = estimate(source.sample, estimator)
    return with_tail(source)
