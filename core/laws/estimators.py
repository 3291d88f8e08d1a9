"""From a sample to the source that a model is solved on."""

from dataclasses import replace

from ..caching import remembered
from ..data.dataset import Dataset
from ..data.history import HistorySample
from ..data.sample import Sample
from ..errors import InputError
from ..units import count_of
from .families import LAWS, Weibull
from .law import Law
from .smoothing.blend import smooth
from .source import Source, Spline, WithTail

ESTIMATORS = {
    "ttt": "Data as they are",
    "spline": "Spline",
    "smooth": "Smooth",
    **{name: f"{law.title} fit" for name, law in LAWS.items()},
}


def estimate(sample: Sample, estimator: str) -> Source:
    """What to solve a model on: `sample` as the `estimator` sees it, "ttt", "spline", "smooth" or a law's name.

    Failures that are known only to lie between two ages need a fitted law, so the first three then give Weibull's.

    >>> estimate(Sample([10, 30]), "exponential").mean
    20.0
    """
    if estimator not in ESTIMATORS:
        raise InputError(f"There is no estimator {estimator[:40]!r}. The estimators are {', '.join(ESTIMATORS)}.")
    if sample.upper is not None:
        return _fit_to_intervals(sample, LAWS.get(estimator, Weibull))
    if estimator == "ttt":
        return sample
    if estimator == "spline":
        return Spline(sample)
    if estimator == "smooth":
        # The smooth curves of a history's ages belong to its assessment, where the fleet plan looks them up.
        return sample if isinstance(sample, HistorySample) and sample.view == "ages" else smooth(sample)
    return LAWS[estimator].fitted(sample)


def _fit_to_intervals(sample: Sample, family: type[Law]) -> Law:
    try:
        law = family.fitted(sample)
    except InputError as error:
        raise InputError(
            f"Failures known only between two ages need a fitted distribution. {error}", "estimator"
        ) from None
    note = (
        f"For {count_of(sample.size_of(sample.in_interval), 'failure')} only an interval of ages is known, so the "
        f"answer rests on a fitted distribution: {law}."
    )
    return replace(law, notes=(note, *law.notes))


@remembered
def source_of(data: Dataset, estimator: str) -> Source:
    """The estimate, made once: sliders change the model, not the data."""
    return estimate(data.sample, estimator)


def estimator_of(source: Source) -> str:
    """The estimator that made this source from its sample."""
    if isinstance(source, WithTail):
        return estimator_of(source.seen)
    if isinstance(source, Law):
        return source.name
    if isinstance(source, Sample):
        return "ttt"
    return "spline" if isinstance(source, Spline) else "smooth"
