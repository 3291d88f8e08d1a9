"""From a sample to the source that a model is solved on."""

from ..data.dataset import Dataset
from ..data.sample import Sample
from ..errors import InputError
from .families import LAWS
from .law import Law
from .smoothing.blend import smooth
from .source import Source, Spline

ESTIMATORS = {
    "ttt": "Data as they are",
    "spline": "Spline",
    "smooth": "Smooth",
    **{name: f"{law.title} fit" for name, law in LAWS.items()},
}


def estimate(sample: Sample, estimator: str) -> Source:
    """What to solve a model on: `sample` as the `estimator` sees it, "ttt", "spline", "smooth" or a law's name.

    >>> estimate(Sample([10, 30]), "exponential").mean
    20.0
    """
    if estimator == "ttt":
        return sample
    if estimator == "spline":
        return Spline(sample)
    if estimator == "smooth":
        return smooth(sample)
    if estimator not in LAWS:
        raise InputError(f"There is no estimator {estimator[:40]!r}. The estimators are {', '.join(ESTIMATORS)}.")
    return LAWS[estimator].fitted(sample)


def source_of(data: Dataset, estimator: str) -> Source:
    """The estimate, made once: sliders change the model, not the data."""
    if estimator not in data.estimates:
        data.estimates[estimator] = estimate(data.sample, estimator)
    source: Source = data.estimates[estimator]
    return source


def estimator_of(source: Source) -> str:
    """The estimator that made this source from its sample."""
    if isinstance(source, Law):
        return source.name
    return "ttt" if isinstance(source, Sample) else "spline" if isinstance(source, Spline) else "smooth"
