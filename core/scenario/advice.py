"""The headline: a decision that is no stronger than its evidence."""

import contextlib
import math
from dataclasses import dataclass
from typing import Any, Literal

from ..analysis.cross_validation import expected_cost
from ..errors import InputError
from ..laws import Sample
from ..models import Model, Result
from ..units import Units, count_of, format_share

SMALL_SAMPLE = 200  # up to here the plain cost is too rosy to pass without a word


@dataclass(frozen=True)
class Advice:
    lead: str  # the decision, in large type
    support: tuple[str, ...]  # what it saves, how sure that is, and how much room there is
    evidence: Literal["clear", "weak"] | None = None


def advise(result: Result, units: Units, *, illustration: bool = False, decision: str | None = None) -> Advice:
    """`illustration` says that some parameters are placeholders. `decision` takes the place of the result's own."""
    return Advice(decision or result.headline(units), tuple(filter(None, [_optimism(result, units)])))


def _optimism(result: Result, units: Units) -> str | None:
    source = result.source
    if source.sample is None or source.sample.uncensored > SMALL_SAMPLE:
        return None
    opening = f"With only {count_of(source.sample.uncensored, 'observed value')} the plain figures"
    if result.tangent and isinstance(source, Sample) and len(source) <= SMALL_SAMPLE:
        with contextlib.suppress(InputError):
            if result.cost * 1.001 < (forecast := expected_cost(result)) < math.inf:
                return f"{opening} are optimistic: {forecast_text(result, forecast, units)}."
    return f"{opening} may be optimistic."


def advised_estimator(model: Model[Any], sample: Sample) -> str:
    """The one that was measured to choose best at this size. An upload starts on it."""
    fewest = 30 if model.data_kind == "lifetime" else 0
    if "smooth" in model.estimators and fewest <= sample.uncensored <= SMALL_SAMPLE:
        return "smooth"
    return model.default_estimator({item.name: getattr(model, item.name) for item in model.options()})


def forecast_text(result: Result, forecast: float, units: Units) -> str:
    """The corrected cost, and the saving that is left at that cost."""
    text = f"expect about {units.format(forecast, result.model.cost_unit, 3)}"
    saving = result.saving(forecast)
    if saving is None:
        return text
    return f"{text}, a saving of {format_share(saving[1])}" if saving[1] > 0 else f"{text}, which leaves no saving"
