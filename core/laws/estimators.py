"""The estimators: each turns a sample into the source that a model is solved on."""

from dataclasses import replace

from ..caching import remembered
from ..data.dataset import Dataset
from ..data.history import HistorySample
from ..data.sample import Sample
from ..errors import InputError, wrong_kind
from ..units import count_of
from .families import LAWS, Weibull
from .law import Law
from .regression import LawAtConditions
from .regression.design import Values
from .smoothing.blend import smooth
from .source import Source, Spline, WithTail
from .structured import structured_law

ESTIMATORS = {
    "ttt": "Data as they are",
    "spline": "Spline",
    "smooth": "Smooth",
    **{name: f"{law.title} fit" for name, law in LAWS.items()},
    # These two follow from the sample's columns, and are not chosen by name.
    "modes": "Fit by failure mode",
    "regression": "Weibull regression",
}
_NAMED = ("ttt", "spline", "smooth", *LAWS)


def estimate(sample: Sample, estimator: str, at: Values | None = None) -> Source:
    """Estimate the distribution behind a sample, for a model to be solved on.

    Parameters
    ----------
    sample : Sample
        The data. If they have failure modes or conditions, the estimator must be "weibull", and gives the law of
        `fit_modes` or `fit_regression`. Failures known only between two ages need a fitted distribution, so for them
        "ttt", "spline" and "smooth" also give a Weibull fit.
    estimator : str
        "ttt" for the data as they are (empirical, or Kaplan–Meier), "spline" for a spline through their TTT plot,
        "smooth" for an average of many distributions, or the name of one to fit, such as "weibull".
    at : dict, optional
        For a sample with conditions, the value of each, such as ``{"temperature": 180}``. One that is not named is at
        its mean or its commonest label.

    Returns
    -------
    Sample, Law or estimate
        What to pass to a model's `solve`. Only a fitted distribution is a Law, with `mean`, `quantile` and the like.

    Examples
    --------
    >>> estimate(Sample([10, 30]), "exponential").mean
    20.0
    """
    if not isinstance(sample, Sample):
        raise wrong_kind("An estimate is made from a Sample", sample, ": use Sample(values)")
    if estimator not in _NAMED:
        raise InputError(f"There is no estimator {estimator[:40]!r}. The estimators are {', '.join(_NAMED)}.")
    if estimator == "smooth" and _is_by_age(sample):
        return sample  # the fleet plan looks its smooth curves up in the history's assessment
    law = structured_law(sample, at)
    if law is None:
        return pooled_estimate(sample, estimator)
    if estimator != Weibull.name:
        raise InputError(
            f"Failure modes and conditions are fitted with Weibull distributions, so the estimator {estimator!r} does "
            "not apply. Leave out the estimator, or else the modes or conditions.",
            "estimator",
        )
    return law


def pooled_estimate(sample: Sample, estimator: str) -> Source:
    """The estimate from all rows as one, whatever their failure modes or conditions."""
    if sample.upper is not None:
        return _fit_to_intervals(sample, LAWS.get(estimator, Weibull))
    if estimator == "ttt":
        return sample
    if estimator == "spline":
        return Spline(sample)
    if estimator == "smooth":
        return sample if _is_by_age(sample) else smooth(sample)
    return LAWS[estimator].fitted(sample)


def _is_by_age(sample: Sample) -> bool:
    """Whether the sample is a history read as ages at repair, whose smooth estimate belongs to its assessment."""
    return isinstance(sample, HistorySample) and sample.view == "ages"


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
def source_of(data: Dataset, estimator: str, at: tuple[tuple[str, float | str], ...] = ()) -> Source:
    """The cached result of `estimate` on the data's sample. `at` holds conditions as (name, value) pairs."""
    return estimate(data.sample, estimator, dict(at))


def estimator_of(source: Source) -> str:
    """The name, a key of `ESTIMATORS`, of the estimator that made this source from its sample."""
    if isinstance(source, WithTail):
        return estimator_of(source.seen)
    if isinstance(source, LawAtConditions):
        return "regression"
    if isinstance(source, Law):
        return source.name
    if isinstance(source, Sample):
        return "ttt"
    return "spline" if isinstance(source, Spline) else "smooth"
