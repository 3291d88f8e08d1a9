"""The sentences on how wrong the user's figures may be."""

import math
from collections.abc import Sequence

from ..analysis.knobs import Knob
from ..analysis.leeway import REACH, Leeway
from ..analysis.loss import TOLERANCE
from ..analysis.robustness import Robustness
from ..cautions import Caution, Weight
from ..units import Unit, Units, format_share

TIGHT = 3.0  # a factor; nobody knows a downtime cost better than this
MOST_NAMED = 2
MEANING = f"The advice holds while it costs at most {TOLERANCE:.0%} more than the best policy would."
_NOT_WORTH_IT = 0.002  # a share of the cost


def amount(knob: Knob, value: float, units: Units) -> str:
    """A `value` of the parameter `knob` as text: about three digits and its unit, or a percentage for a probability."""
    unit = knob.parameter.unit
    return format_share(value) if unit is Unit.PROBABILITY else units.about(value, unit)


def stretch(leeway: Leeway, units: Units) -> str:
    """The range of one parameter over which the advice holds, as a phrase such as "up to 15 days"."""
    low, high = (None if end is None else amount(leeway.knob, end, units) for end in (leeway.low, leeway.high))
    if low and high:
        unit_name = high.partition(" ")[2]  # said once: "from 5 to 15 days"
        return f"from {low.removesuffix(f' {unit_name}')} to {high}"
    if low or high:
        return f"from {low} up" if low else f"up to {high}"
    return "at any likely value"


def near_ends(leeway: Leeway, units: Units) -> str:
    """A phrase for the values of a parameter at which the advice stops holding, such as "over 15 days".

    It gives the nearer end of the range, and the other too if that is within a factor of `TIGHT` of the stated value.
    """
    ends = (("under", leeway.low), ("over", leeway.high))
    reach = max(leeway.factor, TIGHT)
    near = [(word, end) for word, end in ends if end is not None and leeway.factor_to(end) <= reach]
    return " or ".join(f"{word} {amount(leeway.knob, end, units)}" for word, end in near)


def leeway_sentence(leeways: Sequence[Leeway], units: Units) -> str:
    """A sentence on what would make the advice wrong, from the first one or two `leeways` that have an end.

    `leeways` must be sorted with the least room for error first.
    """
    tightest = [leeway for leeway in leeways if leeway.factor < math.inf][:MOST_NAMED]
    if not tightest:
        return f"This holds even if any one figure is off by a factor of {REACH:g}."
    conditions = [f"the {leeway.knob.label} is {near_ends(leeway, units)}" for leeway in tightest]
    joint = ", or " if any(" or " in condition for condition in conditions) else " or "
    return f"This holds unless {joint.join(conditions)}."


def what_to_check(leeways: Sequence[Leeway]) -> str | None:
    """Sentences that name the parameter to check first, and any other tight ones that `leeway_sentence` leaves out.

    Tight means that an error under a factor of `TIGHT` undoes the advice. `leeways` must come tightest first. Returns
    None if none is tight.
    """
    if not leeways or leeways[0].factor >= TIGHT:
        return None
    first = f"The {leeways[0].knob.label} has the least room, so check that first."
    also_tight = [leeway.knob.label for leeway in leeways[MOST_NAMED:] if leeway.factor < TIGHT]
    return f"{first} The {' and the '.join(also_tight)} could also undo it." if also_tight else first


def leeway_rows(leeways: Sequence[Leeway], units: Units) -> list[dict[str, str]]:
    return [
        {
            "Figure": leeway.knob.parameter.label,
            "Yours": amount(leeway.knob, leeway.knob.value, units),
            "The advice holds": stretch(leeway, units),
        }
        for leeway in leeways
    ]


def robustness_sentences(graded: Robustness) -> list[str]:
    """Three texts: how often the advice holds over the user's ranges, its extra cost, and which figure to find out."""
    holds = f"Over your ranges the advice holds in {graded.holds:.0%} of cases."
    if graded.loss_95 == math.inf:
        risk = "In over one case in 20, its cost has no bound."
    else:
        mean, worst = format_share(graded.mean_loss), format_share(graded.loss_95)
        risk = f"On average it costs {mean} more than the best policy."
        if graded.loss_95 > graded.mean_loss:
            risk += f" In one case in 20 that is {worst} or more."
    name, worth = next(iter(graded.worth_knowing.items()))
    if worth < _NOT_WORTH_IT:
        return [holds, risk, "No one figure is worth the trouble of finding out."]
    saving = f": knowing it would save about {format_share(worth)} of the cost" if worth < math.inf else ""
    return [holds, risk, f"Find out the {graded.labels[name]} first{saving}."]


def robustness_cautions(graded: Robustness | None) -> tuple[Caution, ...]:
    """A caution if the advice holds in under half of the draws from the user's ranges, or else an empty tuple."""
    if graded is None or graded.holds >= 0.5:
        return ()
    caution = Caution(
        "Over the ranges that you gave, this advice holds in only {holds:.0%} of cases. Find out the {figure} first.",
        code="wide-ranges",
        weight=Weight.READING,
        holds=graded.holds,
        figure=graded.labels[next(iter(graded.worth_knowing))],
    )
    return (caution,)
