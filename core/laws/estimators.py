"""From a sample to the source that a model is solved on."""

from ..errors import InputError
from .families import LAWS
from .fitting import fit_law
from .law import Law
from .sample import Sample
from .source import Source, Spline

ESTIMATORS = {
    "ttt": "Data as they are",
    "spline": "Spline",
    "smooth": "Smooth",
    **{name: f"{law.title} fit" for name, law in LAWS.items()},
}


def estimate(sample: Sample, estimator: str) -> Source:
    """`estimator` is "ttt", "spline", "smooth" or the name of a law to fit."""
    if estimator == "ttt":
        return sample
    if estimator == "spline":
        return Spline(sample)
    if estimator == "smooth":
        from .smoothing import smooth

        return smooth(sample)
    if estimator not in LAWS:
        raise InputError(f"There is no estimator {estimator[:40]!r}. The estimators are {', '.join(ESTIMATORS)}.")
    return fit_law(LAWS[estimator], sample)


def estimator_of(source: Source) -> str:
    """The estimator that made this source from its sample."""
    if isinstance(source, Law):
        return source.name
    return "ttt" if isinstance(source, Sample) else "spline" if isinstance(source, Spline) else "smooth"
