"""The unit of resampling in the bootstrap and in cross-validation.

Rows of one asset are not independent, so whole assets are drawn or left out (a cluster bootstrap) where there are at
least eight. Otherwise single rows are.
"""

import numpy as np

from ..data.history import HistorySample, history_of
from ..laws import Sample
from ..units import count_of

FEWEST_ASSETS = 8


def few_assets(sample: Sample) -> bool:
    """Whether the rows belong to assets, but to too few for whole assets to be resampled."""
    return sample.assets is not None and sample.unit_count < FEWEST_ASSETS


def independent(sample: Sample) -> Sample:
    """The sample as analyses resample it: by asset if there are enough assets, and otherwise by row.

    The stretches between one asset's repairs make sense only together, so a history read by age keeps its assets.
    """
    if not few_assets(sample) or (isinstance(sample, HistorySample) and sample.view == "ages"):
        return sample
    return sample.without_assets


def resample(sample: Sample, random: np.random.Generator, share: float = 1.0, *, replace: bool = True) -> Sample:
    """Draw one bootstrap resample: of whole assets if there are enough, and otherwise of single repairs or rows.

    `share` is its size relative to the sample, and `replace` allows repeats. Both are ignored for a history of few
    assets read by age, where each repair is repeated a Poisson number of times.
    """
    sample = independent(sample)
    if not (few_assets(sample) and isinstance(sample, HistorySample)):
        return sample.resample(random, share, replace=replace)
    # How many repairs came in the time watched is itself a matter of chance.
    history = sample.history
    repeats = random.poisson(size=history.repairs)
    return history.take_repairs(np.repeat(np.lexsort((history.age, history.unit)), repeats)).sample(sample.view)


def same_history(first: Sample, second: Sample) -> bool:
    """Whether two samples come from the same repair history, even if from two equal copies of it."""
    one, other = history_of(first), history_of(second)
    return bool(one and other and one.names == other.names and np.array_equal(one.age, other.age))


def units_note(sample: Sample) -> str | None:
    """A sentence on whether the intervals resample whole assets or single repairs; None if rows have no assets."""
    if sample.assets is None:
        return None
    assets = count_of(sample.unit_count, "asset")
    if not few_assets(sample):
        return f"The intervals resample whole assets ({assets}), so they allow for differences between assets."
    return f"With only {assets}, the intervals resample single repairs. If the assets differ, they are too narrow."
