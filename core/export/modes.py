"""A fit by failure mode, as sentences and rows."""

import math
from typing import Any

from ..intake.messages import quote, shorten
from ..laws.modes import Mode, ModesFit, Pattern
from ..sentences import in_a_row
from ..units import format_number, format_share, three_digits
from .fits import bounded_text
from .summaries import Rows

MODES_PROVISO = "The modes are taken to be independent, each with a Weibull distribution. Brackets hold 90% bounds."
_MOST_NAMED = 3
# What is said of one mode with each pattern, and of several.
_FINDINGS = {
    Pattern.WEAR_OUT: ("is wear-out", "are wear-out"),
    Pattern.LIKELY_WEAR_OUT: ("may be wear-out", "may be wear-out"),
    Pattern.RANDOM: ("strikes at random", "strike at random"),
    Pattern.EARLY: ("strikes early in life", "strike early in life"),
}


def modes_headline(fit: ModesFit) -> str:
    """Sentences on which modes are wear-out, random or early, and whether replacing at a set age can then pay."""
    findings = []
    for pattern, (of_one, of_several) in _FINDINGS.items():
        names = [quote(mode.name) for mode in fit.modes.values() if mode.pattern is pattern]
        if len(names) > _MOST_NAMED:
            findings.append(f"{len(names)} modes {of_several}.")
        elif names:
            findings.append(f"{in_a_row(names)} {of_one if len(names) == 1 else of_several}.")
    patterns = {mode.pattern for mode in fit.modes.values()}
    if not findings:
        return "There are too few failures to say whether any mode is wear-out."
    if Pattern.WEAR_OUT in patterns:
        meaning = "Replacing at a set age can pay."
    elif Pattern.LIKELY_WEAR_OUT in patterns:
        meaning = "Replacing at a set age may pay, but the evidence is weak."
    else:
        meaning = "No mode shows wear-out, so there is no case for replacing at a set age."
    return " ".join((*findings, meaning))


def mean_life_text(fit: ModesFit, unit: str = "") -> str:
    """Sentences on the mean life, in `unit`, and on the mode whose removal would add most to it, with that gain."""
    mean = f"The mean life is {three_digits(fit.law.mean)} {unit}".strip()
    if len(fit.modes) == 1:
        return f"{mean}."
    worst = max(fit.modes, key=fit.mean_without)
    gain = _gain_text(fit, worst)
    if _is_beyond_data(fit, worst):
        gain = f"perhaps {gain}, by extrapolation"
    return f"{mean}. Designing out {quote(worst)} would add the most: {gain}."


def beyond_data_note(fit: ModesFit) -> tuple[str, ...]:
    """A note if a mean life without one mode lies past every recorded age, and so rests on the others' fitted tails."""
    if not any(_is_beyond_data(fit, name) for name in fit.modes):
        return ()
    oldest = float(fit.sample.highest.max())
    return (f"A mean life above {format_number(oldest)}, the oldest age recorded, is an extrapolation.",)


def mode_rows(fit: ModesFit) -> Rows:
    return [
        {
            "Mode": shorten(name),
            "Failures": f"{mode.count:,}",
            "Pattern": mode.pattern.value,
            "Shape": _shape_text(mode),
            "B10 life (10% failed)": bounded_text(mode.b10),
            "Mean life without it": _without_text(fit, name),
        }
        for name, mode in fit.modes.items()
    ]


def modes_table(fit: ModesFit) -> dict[str, list[Any]]:
    """The columns of the file to download: a row for each failure mode, with its name and its fields from the JSON."""
    records = list(fit.records().values())
    return {"mode": list(fit.modes)} | {name: [record[name] for record in records] for name in records[0]}


def _is_beyond_data(fit: ModesFit, name: str) -> bool:
    return bool(fit.sample.highest.max() < fit.mean_without(name) < math.inf)


def _shape_text(mode: Mode) -> str:
    return bounded_text(mode.shape) if mode.has_shape else "1 (assumed)"


def _without_text(fit: ModesFit, name: str) -> str:
    if len(fit.modes) == 1:
        return "no other mode is known"
    return f"{three_digits(fit.mean_without(name))} ({_gain_text(fit, name)} more)"


def _gain_text(fit: ModesFit, name: str) -> str:
    gain = max(fit.mean_without(name) / fit.law.mean - 1, 0.0)
    return format_share(gain) if gain < 0.99 else f"{three_digits(100 * gain)}%"
