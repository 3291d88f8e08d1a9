"""Two scenarios compared: which is cheaper, what each one's advice loses if the other is right, the break-even."""

import contextlib
import math

import numpy as np
from scipy import optimize

from ..advice.leeway_words import amount
from ..analysis.knobs import doubtable_knobs
from ..analysis.loss import costs_at
from ..errors import InputError
from ..models.base import share_saved
from ..models.yearly import units_per_year
from ..units import Unit, format_share
from .scenario import Scenario

_SAME = 1e-6  # a share of the cost


def comparison_sentences(pinned: Scenario, now: Scenario) -> list[str]:
    """Sentences that compare a scenario kept for reference, `pinned`, with the present one, `now`.

    The first says which is cheaper. Where they apply, the rest say what each one's advice loses if the other is right,
    and where they break even. Costs in different units get only a sentence that says so.
    """
    if pinned.model.cost_unit is not now.model.cost_unit or pinned.units != now.units:
        return ["The two costs are in different units, so neither can be called cheaper."]
    sentences = [_which_is_cheaper(pinned, now)]
    if pinned.model.plan_length != now.model.plan_length:
        return [*sentences, "They cover different horizons, so neither schedule suits the other."]
    if pinned.advice.policy == now.advice.policy:
        return [*sentences, "The advice is the same in both."]
    with contextlib.suppress(InputError):
        sentences.append(f"If the pinned scenario is right, today's advice {_loss(now, pinned)}.")
        sentences.append(f"If today's is right, the pinned advice {_loss(pinned, now)}.")
        sentences += _break_even(pinned, now)
    return sentences


def _which_is_cheaper(pinned: Scenario, now: Scenario) -> str:
    cheaper, dearer = sorted((pinned.advice.cost, now.advice.cost))
    if not math.isfinite(cheaper + dearer):
        return "One of the two has no finite cost."
    if share_saved(cheaper, dearer) < _SAME:
        return "The two cost the same."
    name = "The pinned scenario" if pinned.advice.cost == cheaper else "Today's scenario"
    return f"{name} is cheaper, by {_money(dearer - cheaper, now)} ({format_share(share_saved(cheaper, dearer))})."


def _money(cost: float, scenario: Scenario) -> str:
    """A cost as rounded text in the scenario's units. A rate is given by the year, if the length of a year is known."""
    model, units = scenario.model, scenario.units
    history = scenario.data.history if scenario.data else None
    year = model.values().get("units_per_year") or units_per_year(units, history)
    if model.cost_unit is Unit.MONEY_PER_TIME and year:
        return f"{units.about(cost * year, Unit.MONEY)} a year for each unit"
    return units.about(cost, model.cost_unit)


def _loss(followed: Scenario, truth: Scenario) -> str:
    """A phrase, such as "loses nothing", for the extra cost of the advice of `followed` if `truth` is right.

    The extra is over the cost of the advice of `truth` itself, in money and as a share.
    """
    own = truth.advice.plan
    cost = followed.advice.plan.cost_with(own.model, own.source)
    if not math.isfinite(cost):
        return "has no finite cost"
    if cost <= own.cost * (1 + _SAME):
        return "loses nothing"
    share = f" ({format_share(cost / own.cost - 1)})" if own.cost else ""
    return f"loses {_money(cost - own.cost, truth)}{share}"


def _break_even(pinned: Scenario, now: Scenario) -> list[str]:
    """A list of one sentence, on the value of the one differing figure at which the two policies cost the same.

    It is empty unless that figure is all that differs, and the costs cross between its two values.
    """
    first, second = pinned.advice.plan, now.advice.plan
    before, after = doubtable_knobs(first), doubtable_knobs(second)
    if before.keys() != after.keys() or pinned.model.chosen_options() != now.model.chosen_options():
        return []
    same_data = pinned.origin is now.origin and pinned.estimator == now.estimator
    differing = [name for name in before if before[name].value != after[name].value]
    if len(differing) != 1 or not (same_data or pinned.data is now.data is None):
        return []
    (name,) = differing

    def gap(value: float) -> float:
        changes = {name: np.array([value])}
        return float(costs_at(first, changes)[0] - costs_at(second, changes)[0])

    start, end = before[name].value, after[name].value
    if not -math.inf < gap(start) < 0 < gap(end) < math.inf:
        return []
    value = optimize.brentq(gap, start, end, xtol=1e-5 * abs(end - start))
    knob, side = after[name], "Above" if end > start else "Below"
    return [f"They break even where the {knob.label} is {amount(knob, value, now.units)}. {side} that, follow today's."]
