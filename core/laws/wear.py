"""The test for wear-out that comes before any advice to replace a working unit.

It is the signed root of the likelihood ratio of a Weibull fit against a constant hazard,

    z = sign(shape − 1) · √(2 (log L_Weibull − log L_exponential)),

which is about standard normal if units do not wear out. One standard deviation is asked for. With no test, censored
lives that do not wear out would be replaced at the edge of the data. A stricter one would throw away real savings.
"""

import math

from ..caching import remembered
from ..data.sample import Sample
from ..errors import InputError
from .families import Exponential, Weibull
from .law import HazardShape, Law, without_zeros
from .likelihood import Likelihood
from .source import Source, StructuredFit
from .trend import hazard_shape

FEWEST_ENDINGS = 5  # failures or finished repairs; fewer give no estimate to advise on
LEAST_WEAR = 1.0  # standard deviations


@remembered
def wear_score(sample: Sample) -> float:
    """The signed root of the likelihood ratio, in standard deviations. Above 0 the hazard rises with age."""
    constant = Exponential.fitted(sample)
    try:
        weibull = Weibull.fitted(sample)
    except InputError:  # all failures come at one age, which no shape is steep enough for
        return math.inf
    likelihood = Likelihood.of(without_zeros(sample)[0])
    gain = max(likelihood.log(weibull) - likelihood.log(constant), 0.0)
    return math.copysign(math.sqrt(2 * gain), weibull.shape - 1)


def shows_wear(source: Source) -> bool:
    """Whether the data behind an estimate show enough wear-out to act on."""
    if isinstance(source, StructuredFit):
        return source.wear_score > LEAST_WEAR
    assert source.sample is not None
    if wear_score(source.sample) > LEAST_WEAR:
        return True
    # Early failures hide the wear-out of a bathtub from any one Weibull shape, but not from the data's own curve.
    return not isinstance(source, Law) and hazard_shape(source.sample) is HazardShape.BATHTUB


def without_wear(source: Source) -> Law:
    """The estimate from the same data on which an old unit is as good as a new one."""
    if isinstance(source, StructuredFit):
        return source.without_wear()
    assert source.sample is not None
    return Exponential.fitted(source.sample)
