"""Laws drawn in proportion to how well they explain a sample: the posterior under a flat prior on log parameters.

The draws come from importance sampling, with Student's t around the maximum-likelihood fit as the proposal.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from ..arrays import Floats
from ..data.sample import Sample
from .law import Law, without_zeros
from .likelihood import Likelihood

# Student's t proposes the laws. It must reach further than the likelihood does.
_FREEDOM, _STRETCH = 3, 1.3
_TRIES = 8  # proposals for each draw
_WIDEST = 2.0  # standard deviation of a logarithm, where the likelihood is flat


def plausible_laws(family: type[Law], sample: Sample, count: int, random: np.random.Generator) -> list[Law]:
    """`count` laws of the family, drawn in proportion to their likelihood on the sample.

    They come from importance sampling around the maximum-likelihood fit. Their parameters are not validated, so a law
    may be too extreme for a model.
    """
    likelihood = Likelihood.of(without_zeros(sample)[0]).binned()
    positive = np.array([item.low >= 0 for item in family.parameters()])

    @np.errstate(all="ignore")
    def law_at(point: Floats) -> Law:
        return family.unchecked(*np.where(positive, np.exp(point), point))

    @np.errstate(all="ignore")
    def height(point: Floats) -> float:
        value = likelihood.log(law_at(point))
        return value if math.isfinite(value) else -math.inf

    peak = np.array(list(family.fitted(sample).values().values()))
    peak[positive] = np.log(peak[positive])
    tries = max(_TRIES * count, 400)
    steps = random.standard_normal((tries, len(peak))) / np.sqrt(random.chisquare(_FREEDOM, (tries, 1)) / _FREEDOM)
    points = peak + _STRETCH * steps @ _axes(height, peak).T
    proposed = -(_FREEDOM + len(peak)) / 2 * np.log1p((steps**2).sum(axis=1) / _FREEDOM)
    weights = special.softmax(np.array([height(point) for point in points]) - proposed)
    chosen = np.searchsorted(np.cumsum(weights), (np.arange(count) + random.random()) / count * (1 - 1e-9))
    return [law_at(point) for point in points[chosen]]


def _axes(height: Callable[[Floats], float], peak: Floats) -> Floats:
    """The principal axes of the log-likelihood `height` at its `peak`, as columns one standard deviation long."""
    width = 1e-4
    steps = width * np.eye(len(peak))
    bends = [
        [height(peak + a + b) - height(peak + a - b) - height(peak - a + b) + height(peak - a - b) for b in steps]
        for a in steps
    ]
    curvatures, directions = np.linalg.eigh(-np.nan_to_num(bends, posinf=0, neginf=0) / (2 * width) ** 2)
    axes: Floats = directions / np.sqrt(np.maximum(curvatures, _WIDEST**-2))
    return axes
