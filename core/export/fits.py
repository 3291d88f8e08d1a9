"""Fitted laws as rows and sentences."""

import math
from typing import Any

from ..cautions import Caution, Weight
from ..data.history import history_of
from ..laws import HazardShape, Sample
from ..laws.fitting import Ranking
from ..laws.intervals import Bounded
from ..sentences import in_a_row
from ..units import count_of, format_number, rounded
from .summaries import Rows

_AS_GOOD = 2.0  # in AICc
PERCENTILES = {1: "B1", 10: "B10", 50: "Median"}

# For each shape: what the hazard does, what it means for repair costs or times, and what it means for lifetimes.
HAZARD_READINGS = {
    HazardShape.FALLING: (
        "falls",
        "A repair that has dragged on will probably drag on more, so a repair limit can save money.",
        "Old units are the safer ones: run to failure, keep repairing them, and inspect most often when they are new.",
    ),
    HazardShape.RISING: (
        "rises",
        "A repair under way is ever closer to done, so either always repair or always replace, unless jobs are "
        "quoted first.",
        "Units wear out: age replacement, imperfect repair and a limit by age can pay, and inspections should "
        "get closer with age.",
    ),
    HazardShape.HUMPED: (
        "rises, then falls",
        "Most jobs end near a typical size and the rest drag on, so a limit past the hump can save money.",
        "Replacing before the hump pays only if failures are dear. Policies for wear-out do not apply. Inspect "
        "most often near the hump.",
    ),
    HazardShape.BATHTUB: (
        "falls, then rises: a bathtub, which none of these distributions follows, so prefer the data as they are",
        "Many jobs end at once, so a low limit that catches those may pay.",
        "Early failures come first and wear-out later: age replacement can pay late in life. Inspect often "
        "at both ends.",
    ),
    HazardShape.CONSTANT: (
        "shows no clear trend",
        "Giving up part-way gains nothing: always repair or always replace, unless jobs are quoted first.",
        "Age does not matter: run to failure, use one repair limit for all ages, and inspect at equal intervals.",
    ),
}
# For a fitted law's hazard, the findings that it cannot follow. A hump may show only its rise or its fall in the data.
_CONTRADICTS = {
    HazardShape.CONSTANT: (HazardShape.RISING, HazardShape.FALLING, HazardShape.HUMPED),
    HazardShape.RISING: (HazardShape.FALLING, HazardShape.HUMPED),
    HazardShape.FALLING: (HazardShape.RISING, HazardShape.HUMPED),
}


def fit_headline(ranking: Ranking, shape: HazardShape, hazard: str = "hazard") -> str:
    """Sentences on which distribution fits best and on the hazard's `shape`, as a test on the data alone found it.

    If the two disagree, the evidence is called mixed. `hazard` is the word to use for the hazard.
    """
    finding = HAZARD_READINGS[shape][0]
    best = ranking.fits[0]
    if best.aicc < math.inf and shape in _CONTRADICTS.get(best.law.hazard_shape, ()):
        return (
            f"The {hazard} probably {finding}, but the evidence is mixed: {best.law.title}, whose {hazard} is "
            f"{best.law.hazard_shape.value}, fits as well as any."
        )
    return f"{best_fit_text(ranking)} The {hazard} {finding}."


def best_fit_text(ranking: Ranking) -> str:
    """A sentence that names the best fit, and any that are about as good."""
    best, *others = ranking.fits
    if best.aicc == math.inf:
        return "There are too few values to say which distribution fits best."
    rivals = [fit.law.title for fit in others if fit.aicc < best.aicc + _AS_GOOD]
    if not rivals:
        return f"{best.law.title} fits best."
    return f"{best.law.title} fits best, with {in_a_row(rivals)} about as good."


def gaps_caution(sample: Sample) -> tuple[Caution, ...]:
    """For a history fitted by mode or by condition: a caution that its gaps are taken as whole lives."""
    if history_of(sample) is None:
        return ()
    caution = Caution(
        "Each gap between failures is fitted as a new life. That holds only if every repair renews the whole unit: "
        "otherwise wear-out can look like random or early failure.",
        "repair-effect",
        code="gaps-as-lives",
        weight=Weight.ASSUMPTION,
    )
    return (caution,)


def fit_notes(sample: Sample, ranking: Ranking) -> tuple[str, ...]:
    notes = [*ranking.failures.values(), *ranking.notes]
    if between := sample.size_of(sample.in_interval):
        notes.insert(
            0, f"For {count_of(between, 'failure')} only an interval of ages is known. The fits allow for that."
        )
    if sample.assets is not None:
        notes.append("The 90% intervals take the values as independent. Where assets differ, they are too narrow.")
    return tuple(notes)


def fit_rows(ranking: Ranking) -> Rows:
    best = ranking.fits[0].aicc
    return [
        {
            "Distribution": fit.law.title,
            "Parameters": ", ".join(f"{name} {format_number(value, 5)}" for name, value in fit.law.values().items()),
            "Its hazard": fit.law.hazard_shape.value,
            "Log-likelihood": f"{fit.log_likelihood:,.2f}",
            "AICc": f"{fit.aicc:,.2f}" if fit.aicc < math.inf else "too few values",
            "Above the best": f"{fit.aicc - best:,.1f}" if fit.aicc < math.inf else "",
        }
        for fit in ranking.fits
    ]


def interval_rows(ranking: Ranking) -> Rows:
    rows = []
    for fit in ranking.fits:
        for name, value in fit.law.values().items():
            row = {"Distribution": fit.law.title, "Parameter": name, "Estimate": format_number(value, 5)}
            rows.append(row | {"90% interval": _interval_text(*fit.intervals[name])})
    return rows


def percentile_rows(ranking: Ranking) -> Rows:
    return [
        {"Distribution": fit.law.title}
        | {f"{PERCENTILES[percent]} (90% bounds)": bounded_text(found) for percent, found in fit.percentiles.items()}
        for fit in ranking.fits
    ]


def bounded_text(found: Bounded, unit: str = "") -> str:
    """An estimate with its bounds in brackets, such as "30.7 hours (21.9 to 38.4)"."""
    estimate = f"{_rounded_text(found.estimate, _digits(found.low, found.high))} {unit}".strip()
    return f"{estimate} ({_interval_text(found.low, found.high)})"


def _rounded_text(value: float, digits: int = 3) -> str:
    return format_number(rounded(value, digits), digits)


def _digits(low: float, high: float) -> int:
    """The number of significant digits, at least 3, that tells the two ends of an interval apart."""
    if not low < high < math.inf:
        return 3
    return max(3, 1 - math.floor(math.log10(max((high - low) / max(-low, high), 1e-9))))


def _interval_text(low: float, high: float) -> str:
    if high == math.inf:
        return "no bounds" if low in (0, -math.inf) else f"{_rounded_text(low)} or more"
    if low == -math.inf:
        return f"{_rounded_text(high)} or less"
    return " to ".join(_rounded_text(end, _digits(low, high)) for end in (low, high))


def fit_table(ranking: Ranking) -> dict[str, list[Any]]:
    """The columns of the file to download: a row for each fit, with its parameters, percentiles and bounds."""
    fits = ranking.fits
    names = dict.fromkeys(name for fit in fits for name in fit.law.values())
    table: dict[str, list[Any]] = {"law": [fit.law.name for fit in fits], "aicc": [fit.aicc for fit in fits]}
    table["log_likelihood"] = [fit.log_likelihood for fit in fits]
    table |= {name: [fit.law.values().get(name) for fit in fits] for name in names}
    for name in names:
        for side, end in enumerate(("low", "high")):
            table[f"{name}_{end}_90"] = [fit.intervals.get(name, (None, None))[side] for fit in fits]
    for percent in PERCENTILES:
        for place, suffix in enumerate(("", "_low_90", "_high_90")):
            table[f"b{percent}{suffix}"] = [fit.percentiles[percent][place] for fit in fits]
    return table
