"""What a history shows of the effect of its jobs, in words, tables and JSON."""

import re
from enum import Enum, auto
from typing import Any

from ..cautions import Caution, Weight
from ..data.dataset import Dataset
from ..parameters import Option
from ..recurrent import doubts
from ..recurrent.repair_effect import FamilyFit, RepairEffect
from ..recurrent.repair_effect.fits import BROWN_PROSCHAN, KIJIMA_1, MINIMAL, PERFECT
from ..recurrent.repair_effect.lives import OTHER_JOBS
from ..sentences import Sentence, in_a_row
from ..units import Unit, Units, count_of, format_number, three_digits
from .answer import strict
from .summaries import Rows

QUESTION = "Does a repair, or an overhaul, make the unit younger?"
RENEWING = Option(
    "renewing_value",
    "Job known to renew",
    "A kind of job that certainly leaves a unit as good as new. A unit whose early records are missing is then used "
    "from its first such job.",
    "",
)
_UNKNOWABLE = 0.7  # the width of an effect's interval from which it says next to nothing
_SLIGHT = 0.25  # an effect
_NAMES_A_JOB = re.compile(
    r"([a-z]+ )?(overhaul|repair|rebuild|service|replacement|inspection|fix|patch)", re.IGNORECASE
)


class Finding(Enum):
    """The conclusion that the fits support on whether units wear out, and on how much of the wear a job undoes."""

    FAILURES_FOLLOW_JOBS = auto()
    IMPROVES_WITH_AGE = auto()
    NO_WEAR = auto()
    UNKNOWN = auto()  # the units wear out, but the effects could be almost anything
    AS_BAD_AS_OLD = auto()
    AS_GOOD_AS_NEW = auto()
    IN_PART = auto()


def finding(found: RepairEffect) -> Finding:
    """The `Finding` that the fits support.

    An effect is stated only if the records rule out minimal repair, or else show the effect to be slight.
    """
    if found.wear < 0:
        return Finding.IMPROVES_WITH_AGE if found.best.family is MINIMAL else Finding.FAILURES_FOLLOW_JOBS
    if found.wear == 0:
        return Finding.NO_WEAR
    fit = found.best_estimate
    plausible = [each.family for each in (found.best, *found.rivals)]
    lows, highs = zip(*fit.effect_interval.values(), strict=True)
    if MINIMAL in plausible:
        is_slight = PERFECT not in plausible and (found.best.family is MINIMAL or max(highs) < _SLIGHT)
        return Finding.AS_BAD_AS_OLD if is_slight and _known_kinds(fit) else Finding.UNKNOWN
    if PERFECT in plausible and min(lows) > 1 - _SLIGHT:
        return Finding.AS_GOOD_AS_NEW
    return Finding.IN_PART if _known_kinds(fit) else Finding.UNKNOWN


def headline(found: RepairEffect) -> str:
    """A sentence or two, in a planner's words, on how much wear a job undoes, or on why that cannot be said."""
    kinds = found.lives.gaps.kinds
    any_job = _job(found, kinds[0]) if len(kinds) == 1 else "a job"
    match finding(found):
        case Finding.FAILURES_FOLLOW_JOBS:
            return "Failures follow repairs closely: a unit is most at risk just after a job. No overhaul is advised."
        case Finding.IMPROVES_WITH_AGE:
            return (
                "Failures get rarer as these units age, so making one younger would not help. No overhaul is advised."
            )
        case Finding.NO_WEAR:
            return "What a repair does cannot be told: these units show no clear wear for it to undo."
        case Finding.UNKNOWN:
            return f"These units wear out, but the records are too few to tell how much of that {any_job} undoes."
        case Finding.AS_BAD_AS_OLD:
            return _capitalised(f"{any_job} leaves a unit about as bad as old: it undoes little or none of the wear.")
        case Finding.AS_GOOD_AS_NEW:
            return _capitalised(f"{any_job} leaves a unit about as good as new.")
    return _capitalised(_effects(found, _known_kinds(found.best_estimate)))


def support(found: RepairEffect) -> list[str]:
    """Sentences on what follows from the finding and, if units wear out, how clearly one model fits best."""
    fit = found.best_estimate
    match finding(found):
        case Finding.FAILURES_FOLLOW_JOBS | Finding.IMPROVES_WITH_AGE:
            return ["Look for faults that a first visit did not cure, and for units that fail far more than others."]
        case Finding.NO_WEAR:
            return ["On these records, overhauling a working unit cannot be shown to prevent any failure."]
        case Finding.UNKNOWN:
            sentences = [f"The best guess is that {_effects(found, list(fit.effect))}"]
        case Finding.AS_BAD_AS_OLD:
            sentences = ["So failures come ever faster, until the unit is replaced."]
        case Finding.AS_GOOD_AS_NEW:
            sentences = ["So what counts is the time since the last job, and not the unit's age."]
        case Finding.IN_PART:
            sentences = _comparison(found)
    if rivals := [rival.family.title for rival in found.rivals]:
        return [*sentences, f"The best model, {found.best.family.title}, cannot be told from {in_a_row(rivals, 'or')}."]
    return [*sentences, f"Of five models, {found.best.family.title} clearly fits best."]


def _effects(found: RepairEffect, kinds: list[str]) -> str:
    """A sentence, not capitalised, on how far each of these kinds of job renews a unit, the strongest first."""
    fit = found.best_estimate
    first, *others = sorted(kinds, key=lambda kind: -fit.effect[kind])
    clauses = [f"{_job(found, first)} {_does(fit, first)}"]
    clauses += [f"{_job(found, kind)} {_does_in_short(fit, kind)}" for kind in others]
    if others:
        clauses[-1] = "and " + clauses[-1]
    return ", ".join(clauses) + "."


def _comparison(found: RepairEffect) -> list[str]:
    fit = found.best_estimate
    known = _known_kinds(fit)
    sentences = [_difference(found, known)] if len(known) > 1 else []
    if unknown := [_job(found, kind) for kind in fit.effect if kind not in known]:
        sentences.append(f"The records are too few to tell the effect of {in_a_row(unknown, 'or')}.")
    return sentences or ["The units wear out, so what a job leaves undone brings the next failure sooner."]


def _difference(found: RepairEffect, known: list[str]) -> str:
    if not found.kinds_differ:
        return "The difference between the kinds of job could be chance."
    if len(found.lives.gaps.kinds) > 2:
        return "The kinds of job clearly differ."
    weaker, stronger = sorted(known, key=found.best_estimate.effect.__getitem__)
    return f"The difference is clear, so do not count {_job(found, weaker)} as {_job(found, stronger)}."


def _known_kinds(fit: FamilyFit) -> list[str]:
    return [kind for kind, (low, high) in fit.effect_interval.items() if high - low < _UNKNOWABLE]


def _job(found: RepairEffect, kind: str) -> str:
    """One job of a kind, as a sentence names it: "an overhaul", or "a “PM” job"."""
    gaps = found.lives.gaps
    if kind == OTHER_JOBS:
        return "any other job"
    if _NAMES_A_JOB.fullmatch(kind):
        return f"{'an' if kind[0].lower() in 'aeiou' else 'a'} {kind.lower()}"
    is_of_kind = gaps.kind == gaps.kinds.index(kind)
    is_the_only_repair = is_of_kind[gaps.failed].mean() > 0.99 and gaps.failed[is_of_kind].all()
    return "a repair" if is_the_only_repair else f"a “{kind[:40]}” job"


def _does(fit: FamilyFit, kind: str) -> str:
    effect = fit.effect[kind]
    if fit.family is not BROWN_PROSCHAN:
        wear = "the wear since the last job" if fit.family is KIJIMA_1 else "a unit's wear"
        return f"undoes about {effect:.0%} of {wear}"
    tenths = round(10 * effect)
    if tenths == 0:
        return "hardly ever leaves a unit as good as new"
    if tenths == 10:
        return "nearly always leaves a unit as good as new"
    return f"leaves a unit as good as new about {count_of(tenths, 'time')} in 10"


def _does_in_short(fit: FamilyFit, kind: str) -> str:
    effect = fit.effect[kind]
    if fit.family is not BROWN_PROSCHAN:
        return f"about {effect:.0%}"
    tenths = round(10 * effect)
    return {0: "hardly ever", 10: "nearly always"}.get(tenths, f"about {tenths} in 10")


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _with_interval(fit: FamilyFit, kind: str) -> str:
    if fit.family.effect is not None:
        return f"{fit.effect[kind]:.0%}"
    low, high = fit.effect_interval[kind]
    return f"{fit.effect[kind]:.0%} ({low:.0%} to {high:.0%})"


def figures(found: RepairEffect, units: Units) -> list[tuple[str, str]]:
    """(label, value) pairs: each kind of job's effect (90% range), strongest first, then the mean and B10 life.

    Without wear they are instead the time between failures, the failures after an earlier job and the Weibull shape.
    """
    pairs = []
    if found.wear > 0:
        fit = found.best_estimate
        for kind in sorted(fit.effect, key=lambda kind: -fit.effect[kind]):
            low, high = fit.effect_interval[kind]
            span = "unknown" if finding(found) is Finding.UNKNOWN else f"{low:.0%} to {high:.0%}"
            pairs.append((f"Effect of {_job(found, kind)}, 90% range", span))
        pairs.append(("Mean time to first failure", units.about(found.law.mean, Unit.TIME)))
        pairs.append(("1 new unit in 10 fails by", units.about(float(found.law.quantile(0.1)), Unit.TIME)))
        return pairs
    gaps = found.lives.gaps
    return [
        ("Time between failures", units.about(gaps.mean_time_to_failure, Unit.TIME)),
        ("Failures after an earlier job", f"{gaps.repeated_failures:,}"),
        ("Weibull shape (above 1 is wear)", format_number(found.law.shape, 2)),
    ]


def fit_rows(found: RepairEffect, units: Units) -> Rows:
    """A row for each of the five models, best first: AICc above the best, shape, scale and effect by kind of job."""
    rows = []
    for fit in found.fits.values():
        row = {
            "Model": fit.family.title,
            "AICc above the best": format_number(round(fit.aicc - found.best.aicc, 1)),
            "Shape": three_digits(fit.law.shape),
            units.label("Scale", Unit.TIME): three_digits(fit.law.scale),
        }
        rows.append(row | {f"Effect: {kind}": _with_interval(fit, kind) for kind in fit.effect})
    return rows


def notes(found: RepairEffect) -> list[str]:
    """Cautions and notes on the fits. Those on the file's reading are not among them."""
    gaps = found.lives.gaps
    said = [*found.lives.notes, *doubts(found.history, ("like units",))]
    if len(gaps.kinds) > 1 and found.wear > 0:
        said.append("If the worst units were picked for one kind of job, that kind looks less effective than it is.")
    if found.wear > 0 and not found.history.planned:
        text = "Every job was read as a failure. Services done on a schedule would pass for wear: name any such kind."
        said.append(Sentence(text, "planned_value"))
    if finding(found) is Finding.IN_PART and found.best.family is BROWN_PROSCHAN:
        said.append(Sentence("With your costs, these chances give the ages for each repair.", "imperfect-repair"))
    if gaps.unit_count == 1:
        template = "This rests on one unit's {failures}, and may not hold for others."
        failures = count_of(gaps.failures, "failure")
        said.append(Caution(template, code="one-unit", weight=Weight.ASSUMPTION, failures=failures))
    return said


def data_notes(data: Dataset) -> list[str]:
    """The notes on the file's reading, and a caution if its groups split each unit's jobs among them."""
    if not (data.groups and data.groups.of_repairs):
        return list(data.notes)
    text = (
        "Each group is fitted as if the other groups' jobs did nothing, which holds only for separate components. "
        "To compare kinds of job, name their column instead."
    )
    return [Caution(text, "kind_column", code="groups-split-jobs"), *data.notes]


def content(found: RepairEffect) -> dict[str, Any]:
    """The `repair-effect` command's JSON object: the headline, the best model's name, every fit and the notes."""
    fits = {
        name: {
            "shape": fit.law.shape,
            "scale": fit.law.scale,
            "log_likelihood": fit.log_likelihood,
            "aicc": fit.aicc,
            "effect": fit.effect,
            "effect_interval": fit.effect_interval,
        }
        for name, fit in found.fits.items()
    }
    fields = {
        "headline": " ".join((headline(found), *support(found))),
        "best": found.best.family.name,
        "fits": fits,
        "notes": notes(found),
    }
    plain: dict[str, Any] = strict(fields)
    return plain
