"""What the limits that depend on age share: how repair costs are given, and the verdict on one quote."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...laws import Sample
from ...parameters import Pairs, PairValues, Parameter
from ...units import Unit, Units
from ..solvers.upkeep import CostLevels
from .reply import Reply

_LEVEL_COST = Parameter("cost", "A level's cost", "", "", Unit.MONEY)
_LEVEL_SHARE = Parameter("probability", "A level's probability", "", "", Unit.PROBABILITY, high=1, low_allowed=False)
LEVELS = Pairs("levels", "level", "A cost level; repeat it.", (_LEVEL_COST, _LEVEL_SHARE))

AGE = Parameter("age", "The unit's age", "", "The age of a unit that needs a repair.", Unit.TIME, optional=True)
QUOTE = Parameter("quote", "The quote", "", "The price quoted for that repair.", Unit.MONEY, optional=True)
LIMIT_FACTOR = Parameter(
    "factor", "Share of the limits", "", "The limit at every age is multiplied by this.", Unit.PROBABILITY
)
READING = "Find the unit's age and the quote. On or under the curve, repair; above it, replace."
LIMIT_FACTORS = np.arange(0, 61) / 20
_ROUNDING_ERROR = 1 + 1e-12


def check_bills(levels: PairValues, costs: Sample | None, *, required: bool = True) -> None:
    if (levels and costs is not None) or (required and not levels and costs is None):
        raise InputError("Give the repair costs either as levels or as data, one of the two.", "level", "costs")
    if costs is not None and not (isinstance(costs, Sample) and costs.table.complete):
        raise InputError("The repair costs must be a Sample whose dearest repair was finished.")
    total = sum(share for _, share in levels)
    if levels and abs(total - 1) > 1e-5:
        raise InputError(f"The levels' probabilities must sum to 1, but they sum to {total:.6g}.")


def bill_levels(levels: PairValues, costs: Sample | None) -> CostLevels:
    return CostLevels.of_pairs(levels) if costs is None else CostLevels.of_table(costs.table)


def draw_bills(bills: CostLevels, random: np.random.Generator, count: int) -> Floats:
    return bills.costs[np.searchsorted(-bills.scrap, -random.random(count))]


def asked_age(asked: Mapping[str, Any]) -> float | None:
    if QUOTE.name in asked and AGE.name not in asked:
        raise InputError("A quote can be judged only for a unit of known age: give that too.", AGE.name)
    return AGE.check(asked[AGE.name]) if AGE.name in asked else None


def stated_limit(limit: float) -> float:
    """The repair limit rounded down to the figure shown on lists, on sheets and in the verdict on a quote.

    A limit is set beside a quote to the last digit, so it keeps its whole units of money, and at least four digits.
    It is rounded down, so that a quote for exactly this figure is accepted.

    >>> stated_limit(100_908.7), stated_limit(7.03481)
    (100908.0, 7.034)
    """
    if not 0 < limit < math.inf:
        return limit
    decimals = max(3 - math.floor(math.log10(limit)), 0)
    nearest = round(limit, decimals)
    if nearest <= limit * _ROUNDING_ERROR:
        return nearest
    return round(nearest - 10.0**-decimals, decimals)


def limit_text(limit: float, units: Units) -> str:
    """The stated limit, with its currency."""
    return units.format(stated_limit(limit), Unit.MONEY)


@dataclass(frozen=True)
class Quote:
    """The repair limit for one unit, and the repair-or-replace verdict if a `price` was quoted.

    `resale` is the unit's resale value in working order.
    """

    age: float
    limit: float
    price: float | None = None
    resale: float = 0.0
    unit: str | None = None
    due: bool = False  # for sale, working or not
    is_past_records: bool = False
    other_limits: tuple[tuple[str, float], ...] = ()  # what might be true instead, and the limit then

    @property
    def action(self) -> str | None:
        if self.price is None:
            return None
        return "repair" if self.price <= self.limit * _ROUNDING_ERROR else "replace"

    @property
    def regret(self) -> float | None:
        """The expected extra cost of going against the repair-or-replace verdict, or None if no price was quoted."""
        return None if self.price is None else abs(self.limit - max(self.price, self.resale))

    def details(self) -> dict[str, Any]:
        fields = {"age": self.age, "limit": self.limit, "quote": self.price, "action": self.action}
        return fields | {"cost_of_wrong_choice": self.regret} | ({"unit": self.unit} if self.unit else {})

    def sentence(self, units: Units, age_text: str | None = None) -> str:
        due = " It is due for sale anyway, so order its successor now." if self.due and self.action != "replace" else ""
        guess = " No unit on record is that old, so the limit is a guess." if self.is_past_records else ""
        return self._verdict(units, age_text) + due + self._doubt(units) + guess

    def _doubt(self, units: Units) -> str:
        for condition, limit in self.other_limits:
            if self.price is not None and (self.price <= limit) != (self.action == "repair"):
                return f" But if {condition}, the limit is {limit_text(limit, units)}, and the answer turns."
        return ""

    def _verdict(self, units: Units, age_text: str | None) -> str:
        limit = limit_text(self.limit, units)
        if self.price is not None and stated_limit(self.limit) < self.price <= self.limit:
            limit = units.format(self.limit, Unit.MONEY, 8)  # the quote lies within the cents that were dropped
        subject = f"{self.unit or 'a unit'} at age {age_text or units.format(self.age, Unit.TIME, 6)}"
        if self.price is None or self.regret is None:
            return f"For {subject}, a repair is worth up to {limit}."
        price, regret = units.format(self.price, Unit.MONEY, 8), units.about(self.regret, Unit.MONEY)
        verdict, place = ("Repair", "within") if self.action == "repair" else ("Replace", "over")
        wrong = (
            f"{'Replacing' if self.action == 'repair' else 'Repairing'} it would cost {regret} more in the long run."
        )
        return f"{verdict}: the quote of {price} for {subject} is {place} its limit of {limit}. {wrong}"


class QuoteReply(Reply):
    """The reply to a quote.

    An incomplete question, such as a quote without an age, is refused only when its answer is read. The decision
    itself can thus still be shown.
    """

    def __init__(self, find: Callable[[], Quote | None], say: Callable[[Quote], str]) -> None:
        vars(self).update(vars(Reply()))  # the parts that no property answers are empty
        self.find, self.say = find, say

    @property
    def details(self) -> Mapping[str, Any]:
        return {"advice": quote.details() if (quote := self.find()) else None}

    @property
    def sentences(self) -> tuple[str, ...]:
        try:
            return (self.say(quote),) if (quote := self.find()) else ()
        except InputError as error:
            return (str(error),)
