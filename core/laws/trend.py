"""The shape of a sample's hazard, judged without assuming a law: Neyman's smooth test on the total time on test.

Under a constant hazard, the shares of the total time on test at which failures come are uniform, whatever the
censoring or late entry. Their first two Legendre components test that. A hump or a bathtub is named only where
a step hazard of that shape is clearly likelier than the best monotone one.

Failures known only within intervals have no such shares, so they are judged by likelihood ratios between laws.
"""

import math
from functools import partial

import numpy as np
from scipy import optimize, special

from ..arrays import Floats
from ..caching import remembered
from ..data.sample import Sample
from ..data.tally import Tally
from ..errors import InputError
from .families import Exponential, Gamma, Lognormal, Weibull
from .law import HazardShape, Law, without_zeros
from .likelihood import Likelihood
from .search import Terrain

# Two-sided levels of 4% and 1%: together a constant hazard is misjudged about one time in twenty.
_SLOPE_SCORE, _BEND_SCORE = 2.054, 2.576
_WEIBULL_EVIDENCE = _SLOPE_SCORE**2 / 2  # in log-likelihood, over the exponential law
_TURN_EVIDENCE = 3.5  # in log-likelihood
_TURN_SHARE = 0.1  # of what the monotone shape explains: in a large sample even a ripple is significant


@remembered
def hazard_shape(sample: Sample) -> HazardShape:
    """How the hazard goes with age, by the data alone. CONSTANT means that there is no evidence of anything else."""
    return _judge(_exposure_shares(sample)) if sample.upper is None else _judge_intervals(sample)


def _judge_intervals(sample: Sample) -> HazardShape:
    """The shape for interval-censored data, by the likelihoods of exponential, Weibull, lognormal and gamma fits."""
    positive = without_zeros(sample)[0]
    try:
        mean = Exponential.likeliest(positive).mean
    except InputError:
        return HazardShape.CONSTANT
    likelihood = Likelihood.of(positive).binned()

    def best_from(start: Law) -> tuple[Law, float]:
        """The family's best law and log-likelihood, also where that is only approached and never reached."""
        steps, misfit = Terrain(likelihood, start).roughly_lowest()
        return start.moved(steps), -misfit * likelihood.failures

    constant = likelihood.log(Exponential.unchecked(mean))
    weibull, monotone = best_from(Weibull.unchecked(1.0, mean))
    lognormal, hump = best_from(Lognormal.unchecked(math.log(mean), 1.0))
    margin = max(_TURN_EVIDENCE, _TURN_SHARE * (monotone - constant))
    if hump > monotone + margin and hump > best_from(Gamma.unchecked(1.0, mean))[1] + margin:
        seen = np.union1d(sample.values, sample.highest)
        rates = np.diff(lognormal.cumulative_hazard(seen)) / np.diff(seen)
        if 0 < np.argmax(rates) < len(rates) - 1:
            return HazardShape.HUMPED
    if monotone - constant < _WEIBULL_EVIDENCE:
        return HazardShape.CONSTANT
    return weibull.hazard_shape


def _exposure_shares(sample: Sample) -> Tally:
    """For each failure, the share of the total time on test that had passed when it came."""
    exits = sample.tally()
    if exits.values[-1] == 0:
        return Tally.of(np.empty(0))
    failures = exits if sample.event is None else sample.tally(sample.event)
    ages = np.append(failures.values, exits.values[-1])
    exposure = exits.time_on_test(ages)
    if sample.entry is not None:
        exposure -= sample.late_entries().time_on_test(ages)
    counts = failures.counts.copy()
    # A failure that ends the record sits at 1 whatever the hazard.
    if failures.size and failures.values[-1] == exits.values[-1]:
        counts[-1] -= 1
    return Tally(exposure[:-1] / exposure[-1], counts)


def _judge(shares: Tally) -> HazardShape:
    """The hazard's shape, from the share of the total time on test that had passed at each failure.

    The `shares` are uniform under a constant hazard, so CONSTANT is returned unless they clearly are not.
    """
    count = shares.size
    if count < 2:
        return HazardShape.CONSTANT
    centred = 2 * shares.values - 1
    slope = math.sqrt(3 * count) * shares.mean(centred)
    bend = math.sqrt(5 * count) * (1.5 * shares.mean(centred**2) - 0.5)
    if abs(slope) < _SLOPE_SCORE and abs(bend) < _BEND_SCORE:
        return HazardShape.CONSTANT
    events, widths = _bins(shares)
    fit = partial(_monotone_fit, events, widths)
    cuts = range(len(events) + 1)
    hump = max(fit(slice(cut), True) + fit(slice(cut, None), False) for cut in cuts)
    bathtub = max(fit(slice(cut), False) + fit(slice(cut, None), True) for cut in cuts)
    monotone = max(fit(slice(None), True), fit(slice(None), False))
    constant = count * math.log(count)
    margin = max(_TURN_EVIDENCE, _TURN_SHARE * (monotone - constant))
    if max(hump, bathtub) - monotone > margin:
        return HazardShape.HUMPED if hump > bathtub else HazardShape.BATHTUB
    if abs(slope) >= _SLOPE_SCORE:
        return HazardShape.RISING if slope > 0 else HazardShape.FALLING
    return HazardShape.BATHTUB if bend > 0 else HazardShape.HUMPED


def _bins(shares: Tally) -> tuple[Floats, Floats]:
    """The failure counts and widths of up to ten bins of scaled total time on test, with about equal counts.

    An edge follows a whole run of ties, so that rounding adds no spike.
    """
    bins = min(10, max(3, shares.size // 5))
    inner = np.unique(shares.ranked(np.arange(1, bins) * shares.size // bins))
    edges = np.append(inner[(inner > 0) & (inner < 1)], 1.0)
    return np.diff(shares.below(edges + 1e-12), prepend=0), np.diff(edges, prepend=0)


def _monotone_fit(events: Floats, widths: Floats, part: slice, rising: bool) -> float:
    """The log-likelihood of the best rising, or falling, step hazard on a `part` of the bins (isotonic regression).

    `events` counts each bin's failures, and `widths` is its share of the time on test. An empty part gives 0.
    """
    if not len(events[part]):
        return 0.0
    hazard = optimize.isotonic_regression(events[part] / widths[part], weights=widths[part], increasing=rising).x
    return float(special.xlogy(events[part], hazard).sum())
