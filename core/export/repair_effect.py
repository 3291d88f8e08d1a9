"""What a history shows of the effect of its jobs, in words, tables and JSON."""

import re
from typing import Any

from ..cautions import Caution, Weight
from ..parameters import Option
from ..recurrent import doubts
from ..recurrent.repair_effect import FamilyFit, RepairEffect
from ..recurrent.repair_effect.fits import BROWN_PROSCHAN, KIJIMA_1, MINIMAL, PERFECT
from ..recurrent.repair_effect.lives import OTHER_JOBS
from ..sentences import Sentence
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
_NAMES_A_JOB = re.compile(
    r"([a-z]+ )?(overhaul|repair|rebuild|service|replacement|inspection|fix|patch)", re.IGNORECASE
)


def headline(found: RepairEffect) -> str:
    """The finding, in a planner's words."""
    if found.wear < 0 and found.best.family is MINIMAL:
        return "Failures get rarer as these units age, so making one younger would not help. Plan no overhauls."
    if found.wear < 0:
        return "Failures follow repairs closely: a unit is most at risk just after a job. Plan no overhauls."
    if found.wear == 0:
        return "What a repair does cannot be told: these units show no clear wear for it to undo."
    fit = found.best_estimate
    known = sorted(_known_kinds(fit), key=lambda kind: -fit.effect[kind])
    if not known:
        return "These units wear out, but the records are too few to tell how much of that a repair undoes."
    if found.best.family.effect is not None and len(known) == len(fit.effect):
        job = _job(found, known[0]) if len(known) == 1 else "every kind of job"
        state = "as good as new" if found.best.family is PERFECT else "as bad as old: it undoes none of the wear"
        return _capitalised(f"{job} leaves a unit about {state}.")
    first, *others = known
    clauses = [f"{_job(found, first)} {_does(fit, first)}"]
    clauses += [f"{_job(found, kind)} {_does_in_short(fit, kind)}" for kind in others]
    if others:
        clauses[-1] = "and " + clauses[-1]
    return _capitalised(", ".join(clauses) + ".")


def support(found: RepairEffect) -> list[str]:
    """What follows from the finding, and how sure it is."""
    if found.wear < 0:
        return ["Look for faults that a first visit did not cure, and for units that fail far more often than others."]
    if found.wear == 0:
        return ["On these records, an overhaul of a working unit cannot be shown to prevent any failure."]
    fit, sentences = found.best_estimate, []
    known = _known_kinds(fit)
    if unknown := [_job(found, kind) for kind in fit.effect if known and kind not in known]:
        sentences.append(f"The records are too few to tell the effect of {' or '.join(unknown)}.")
    if len(known) > 1 and found.best is fit:
        sentences.append(_difference(found, known))
    if found.best.family is MINIMAL:
        sentences.append("The units wear out, and only replacing one makes it younger.")
    elif found.best is fit and known:
        sentences.append("The units wear out, and what a job leaves undone brings the next failure sooner.")
    if rivals := [rival.family.title for rival in found.rivals]:
        sentences.append(f"The best model, {found.best.family.title}, cannot be told apart from {_listed(rivals)}.")
    else:
        sentences.append(f"Of five models, {found.best.family.title} clearly fits best.")
    return sentences


def _difference(found: RepairEffect, known: list[str]) -> str:
    if not found.kinds_differ:
        return "The difference between the kinds of job could be chance."
    if len(found.lives.gaps.kinds) > 2:
        return "The kinds of job clearly differ."
    weaker, stronger = sorted(known, key=found.best_estimate.effect.__getitem__)
    return _capitalised(f"{_job(found, stronger)} clearly does more than {_job(found, weaker)}.")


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
    often = {0: "hardly ever", 1: "about 1 time in 10", 10: "nearly every time"}.get(tenths)
    return f"leaves a unit as good as new {often or f'about {tenths} times in 10'}"


def _does_in_short(fit: FamilyFit, kind: str) -> str:
    effect = fit.effect[kind]
    if fit.family is not BROWN_PROSCHAN:
        return f"about {effect:.0%}"
    tenths = round(10 * effect)
    return {0: "hardly ever", 10: "nearly every time"}.get(tenths, f"about {tenths} in 10")


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} or {names[-1]}"


def _with_interval(fit: FamilyFit, kind: str) -> str:
    if fit.family.effect is not None:
        return f"{fit.effect[kind]:.0%}"
    low, high = fit.effect_interval[kind]
    return f"{fit.effect[kind]:.0%} ({low:.0%} to {high:.0%})"


def figures(found: RepairEffect, units: Units) -> list[tuple[str, str]]:
    """A few (label, value) pairs. Without wear there is no effect to give."""
    pairs = []
    if found.wear > 0:
        fit = found.best_estimate
        for kind in sorted(fit.effect, key=lambda kind: -fit.effect[kind]):
            low, high = fit.effect_interval[kind]
            pairs.append((f"Effect of {_job(found, kind)}, 90% range", f"{low:.0%} to {high:.0%}"))
        pairs.append(("Mean life of a new unit", units.about(found.law.mean, Unit.TIME)))
        pairs.append(("1 new unit in 10 fails by", units.about(float(found.law.quantile(0.1)), Unit.TIME)))
        return pairs
    gaps = found.lives.gaps
    return [
        ("Time between failures", units.about(gaps.mean_time_to_failure, Unit.TIME)),
        ("Failures after an earlier job", f"{gaps.repeated_failures:,}"),
        ("Weibull shape (above 1 is wear)", format_number(found.law.shape, 2)),
    ]


def fit_rows(found: RepairEffect, units: Units) -> Rows:
    """The five fits, the best first."""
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
    if found.wear > 0 and found.best.family is BROWN_PROSCHAN:
        said.append(Sentence("With your costs, these chances give the ages for each repair.", "imperfect-repair"))
    if gaps.unit_count == 1:
        template = "This rests on one unit's {failures}, and may not hold for others."
        failures = count_of(gaps.failures, "failure")
        said.append(Caution(template, code="one-unit", weight=Weight.ASSUMPTION, failures=failures))
    return said


def content(found: RepairEffect) -> dict[str, Any]:
    """The command's JSON object."""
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
