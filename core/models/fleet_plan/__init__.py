"""The fleet plan: which units to replace, the most that a repair on each is worth, and the budget.

It is the repair-limit method under minimal repair, joined to the economic life. Failures are a non-homogeneous Poisson
process (NHPP) with the rate λ(a) at age a. The worth ℓ of a working unit obeys

    ℓ′ = rℓ + m + λ·(d + E min(C, ℓ + w)) − g,   ℓ(0) = the price,   ℓ ≥ the resale value,

where r is the discount rate, m the running cost, d the cost of a breakdown, C the bill, w the cost of waiting for a new
unit, and g the equivalent cost for each unit of time. The repair limit is ℓ + w, and a working unit is sold when ℓ has
fallen to its resale value.

After Drinkwater and Hastings, "An economic replacement model", Operational Research Quarterly 18 (1967).
"""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ...data.history import History
from ...errors import InputError
from ...laws import Source
from ...parameters import Parameter
from ...units import Unit, Units
from ..base import Method, check_policy
from ..shared.bills import AGE, LEVELS, QUOTE
from ..shared.reply import Reply
from ..shared.sources import Input
from ..solvers.rules import Rule, rule_cost
from .overrides import DECIDE
from .plan import MEAN_AGE, MOST_PER_YEAR, PRESENT_TABLE, SALE_AGE, SPEND_PER_YEAR, UNIT, USUAL_LIMIT
from .reply import ClassesReply
from .result import FleetPlanResult
from .terms import SWAP_AT_ONCE, FleetTerms, failure_law
from .units import best_schedule

_PRESENT = (
    Parameter("limit", "Repair limit", "", "The most paid for a repair, at any age.", Unit.MONEY, default=math.inf),
    Parameter(SALE_AGE.name, SALE_AGE.label, "", SALE_AGE.help, Unit.TIME, low_allowed=False, default=math.inf),
)


@dataclass(frozen=True, kw_only=True)
class FleetPlan(FleetTerms[FleetPlanResult]):
    """When to sell a unit, and the most worth paying to repair it at each age. Solve it on a History or a law.

    On a history with bills, only `replacement_cost`, the price of a new unit, is required. Give `lead_time` and
    `downtime_cost` next: without a cost of waiting for a new unit, it never pays to replace one before it fails. That
    wait costs money, but is taken to be too short to count as time in a unit's life.

    `discount_rate`, `resale_loss`, `running_growth` and `cost_growth` are shares a year, such as 0.05. They need
    `units_per_year`, the length of a year in the unit of time, unless the history has it. A history supplies smooth
    curves of the repairs and their bills. Otherwise give the bills of a new unit as `levels` or as `costs`.

    Examples
    --------
    >>> from repairlimit import FleetPlan, Weibull
    >>> plan = FleetPlan(replacement_cost=10, lead_time=0.5, downtime_cost=8, levels=[(1, 0.7), (6, 0.3)])
    >>> result = plan.solve(Weibull(2, 1))
    >>> round(result.replacement_age, 2), round(float(result.limit_at(1)), 2)
    (2.49, 7.03)
    """

    command = "fleet-plan"
    title = "Fleet plan"
    question = "Which units should go, what is a repair on each worth, and what will it cost?"
    needs = "Work orders with a unit and a date, and the price of a new unit."
    data_kind = "history"
    inputs = (Input("costs", "cost", LEVELS, own_reading=True),)
    estimators, charts, resamples = ("smooth",), "fleet_plan", 200
    joins_groups = True
    policy_settings = (MEAN_AGE, SALE_AGE, USUAL_LIMIT)
    present_settings = _PRESENT
    must_show_saving = False  # a fixed age that does almost as well is a remark, and the limits stand
    questions = (AGE, UNIT, QUOTE, MOST_PER_YEAR, SPEND_PER_YEAR, DECIDE, PRESENT_TABLE)
    shared_questions = (MOST_PER_YEAR.name, SPEND_PER_YEAR.name, DECIDE.name)
    explanation = Method(
        story=(
            "A working unit is worth something to its owner: the price of a new one at first, and less as repairs come "
            "faster and cost more. A repair is worth paying for up to that worth, plus the cost of waiting for a new "
            "unit. When the worth has fallen to what the unit sells for, sell it. One equation gives the worth at "
            "every age. A unit that is busier than its peers gets the same equation with its own rate of repairs."
        ),
        formulas=(
            (
                "The worth ℓ at age a, with λ the rate of repairs, C the bill, w the cost of the wait and g the cost "
                "per unit time",
                r"\ell' = r\ell + m(a) + \lambda(a)\bigl(d + E\min(C_a,\ \ell + w)\bigr) - g",
            ),
            (
                "A new unit is worth its price, and none less than its resale value",
                r"\ell(0) = P, \qquad \ell \ge R(a)",
            ),
            (
                "The repair limit, the wait, and the continuous discount rate",
                r"\ell(a) + w, \qquad w = L\,k_f, \qquad r = \log(1 + i)",
            ),
        ),
        assumptions=(
            "A repair leaves the unit as old as it was, and its price is known before the work starts.",
            "The smooth estimator follows the records. With any other, bills grow by a fixed share a year.",
            "A new unit costs today's price, and inherits the work of the one that it replaces.",
            "The wait for a new unit costs money, but is too short to count as time.",
        ),
        source="After Drinkwater and Hastings, “An economic replacement model”, Operational Research Quarterly 18 "
        "(1967), extended to resale, discounting and planned replacement.",
    )

    @property
    def repair_renews(self) -> bool:
        return False

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return {"replacement_cost": 40_000.0}

    @classmethod
    def placeholders_for(cls, name: str, typical: float) -> dict[str, float]:
        return {"replacement_cost": 20 * typical}

    def solve(self, source: Source | History) -> FleetPlanResult:
        """Finds the repair limits and the age of sale with the least long-run cost.

        Parameters
        ----------
        source : History, law or Sample
            The fleet's work orders, as from `read_history`; a law whose hazard is the rate of repairs at each age; or
            times to first failure. Only a history has units, and so an action list and a budget.

        Returns
        -------
        FleetPlanResult
            The plan, with its `cost`, `replacement_age`, `limit_at(age)`, `action_list()` and `budget()`.

        Examples
        --------
        >>> from repairlimit import FleetPlan, Weibull
        >>> plan = FleetPlan(replacement_cost=10, levels=[(1, 0.7), (6, 0.3)], max_age=2)
        >>> plan.solve(Weibull(2, 1)).replacement_age
        2.0
        """
        law = failure_law(source)
        solved = best_schedule(self.upkeep_on(law))
        if self.resale_share > 0.99 and solved.sale_age < 1e-3 * law.quantile(0.5):
            raise InputError(SWAP_AT_ONCE, "resale_share", "resale_loss")
        result = FleetPlanResult(self, law, solved.rate, solved)
        # An old unit that seems cheaper than a young one counts as no ageing, even on paper.
        if result.seems_to_improve and result.ageing_is_unproven:
            return dataclasses.replace(result.without_ageing(), ignores_ageing=False)
        return result

    def cost(self, source: Source | History, **policy: float) -> float:
        """The long-run cost of one `limit` for all ages and a `replacement_age`. Either may be left out."""
        upkeep = self.upkeep_on(failure_law(source)).without_max_age()
        return rule_cost(upkeep, Rule.flat(*check_policy(self, policy)))

    def joint_reply(
        self, groups: Callable[[], Mapping[str, FleetPlanResult]], asked: Mapping[str, Any], units: Units
    ) -> Reply | None:
        results = groups()
        names = [name for result in results.values() if result.fleet for name in result.fleet.names]
        if not names or len(set(names)) < len(names):  # kinds of job share their units, and are no classes
            return None
        return ClassesReply(results, asked, units)
