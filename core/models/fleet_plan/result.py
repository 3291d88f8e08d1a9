"""A solved fleet plan as it is handed over: its words, its action list and its budget."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...caching import cached_property
from ...cautions import Caution, Weight
from ...errors import InputError
from ...parameters import Parameter
from ...recurrent import doubts
from ...units import Unit, Units, count_of
from ..shared.bills import READING
from .action_list import ActionList
from .overrides import DECIDE, unused_decisions
from .plan import FIXED_AGE, MEAN_AGE, MOST_PER_YEAR, SALE_AGE, SolvedPlan
from .reply import FleetReply
from .units import Fleet
from .wording import limits_sentence

if TYPE_CHECKING:
    import pandas as pd

_WILL_DO = 0.01


@dataclass(frozen=True, eq=False)
class FleetPlanResult(SolvedPlan):
    """A solved `FleetPlan`: the repair limit at each age, the age of sale, the action list and the budget.

    The attributes are those of the exact optimum. `action_list` and `budget` follow the advice, which takes old units
    to be as good as new ones if the history does not even hint at ageing.

    Attributes
    ----------
    cost : float
        The equivalent cost of one unit for each unit of time, purchases included.
    replacement_age : float
        The age at which a unit that still works is sold; infinity for never.
    schedule : list of (age, limit)
        The most worth paying for a repair, at round ages. `limit_at` gives it at any age.
    economic_life : (age, cost)
        The best age of sale if every bill is paid, and what that costs.
    policy : dict
        `replacement_age`; `usual_limit`, the limit at a typical age; and `mean_age`, the mean age at replacement.
        That is below the replacement age, because a bill over the limit ends some units sooner.
    """

    def action_list(self, most_per_year: int | None = None, decide: Mapping[str, str] | None = None) -> "pd.DataFrame":
        """What to do with each unit in service, the most urgent first.

        Parameters
        ----------
        most_per_year : int, optional
            The most planned replacements in a year. Those after a bill over the limit do not count.
        decide : dict, optional
            Your own decision by a unit's name: "replace" sells it now, and "keep" keeps it for a year.
            A name that is not in service gives a warning.

        Returns
        -------
        pandas.DataFrame
            A row for each unit. `action` is "replace", "defer" (held back by the cap), "review" or "keep", and
            `reason` says why. `limit` is the most worth paying for a repair today, `factor` the unit's repairs as a
            multiple of its peers', `replace_chance` its chance of going within a year, and `cost_of_waiting` what
            another year would add for a unit that is due. With decisions or a greatest age, `override` names the one
            that settles a unit, and `attrs["cost_of_overrides"]` is what they all cost in the coming year.

        Examples
        --------
        >>> from repairlimit.core.samples.fleet import synthetic_fleet
        >>> from repairlimit import FleetPlan
        >>> history = synthetic_fleet().parts["Van"].history
        >>> result = FleetPlan(replacement_cost=45_000, lead_time=0.2, downtime_cost=30_000).solve(history)
        >>> first = result.action_list().index[0]
        >>> result.action_list().action[first], result.action_list(decide={first: "keep"}).action[first]
        ('replace', 'keep')
        """
        import pandas as pd

        reply = self._reply(most_per_year, decide)
        units = pd.DataFrame.from_dict(reply.actions.records, orient="index").rename_axis("unit")
        units.attrs["cost_of_overrides"] = reply.cost_of_overrides
        return units

    def budget(self, most_per_year: int | None = None, decide: Mapping[str, str] | None = None) -> "pd.DataFrame":
        """The spending of the next five years, simulated from today's ages at today's prices.

        Parameters
        ----------
        most_per_year, decide
            As for `action_list`.

        Returns
        -------
        pandas.DataFrame
            A row for each year, numbered from 1. It has the mean number of `replacements`, and the mean spending on
            `repairs`, on `purchases` less resale, on `other` (running, breakdowns and waits) and in `total`. Each has
            its 90% range, as in `total_low` and `total_high`. `planned_purchases` and `forced_purchases` are at full
            price, for units sold working and for those that a bill over the limit ends.

        Examples
        --------
        >>> from repairlimit.core.samples.fleet import synthetic_fleet
        >>> from repairlimit import FleetPlan
        >>> history = synthetic_fleet().parts["Van"].history
        >>> result = FleetPlan(replacement_cost=45_000, lead_time=0.2, downtime_cost=30_000).solve(history)
        >>> float(result.budget(most_per_year=2).planned_purchases[1])
        90000.0
        """
        import pandas as pd

        years = self._reply(most_per_year, decide).budget.years
        if not years:
            raise InputError("A budget needs the length of a year, and units that last over a week.", "units_per_year")
        return pd.DataFrame(years, index=[year["year"] for year in years])

    def _reply(self, most_per_year: int | None, decide: Mapping[str, str] | None) -> FleetReply:
        if self.history is None:
            raise InputError("Only a plan that was solved on a History has units.")
        asked: dict[str, Any] = {}
        if most_per_year is not None:
            asked[MOST_PER_YEAR.name] = MOST_PER_YEAR.check(most_per_year)
        if decide is not None:
            asked[DECIDE.name] = list(decide.items()) if isinstance(decide, Mapping) else decide
        reply = FleetReply(self.on_shown_ageing(), asked, Units())
        for caution in unused_decisions(reply.decisions, reply.actions):
            warnings.warn(str(caution), stacklevel=3)
        return reply

    def reply(self, asked: Mapping[str, Any], units: Units) -> FleetReply:
        return FleetReply(self, asked, units)

    def display_units(self, units: Units) -> Units:
        return self.wording(units).spoken

    def setting_text(self, setting: Parameter, units: Units) -> str:
        if setting is SALE_AGE and self.sells_at_max_age:
            return self.wording(units).given_age(self.replacement_age)
        if setting.unit is Unit.TIME:
            return self.wording(units).age(self.policy[setting.name])
        return super().setting_text(setting, units)

    def stated_policy(self, units: Units) -> dict[str, float]:
        words = self.wording(units)
        sale_age = words.stated_age(self.replacement_age) if self.sells_on_record else math.inf
        ages = {
            MEAN_AGE.name: words.stated_age(self.policy[MEAN_AGE.name]),
            SALE_AGE.name: min(sale_age, self.upkeep.max_age),
        }
        return super().stated_policy(units) | ages

    def advised_details(self, units: Units) -> dict[str, Any]:
        return {"schedule": self.advised_schedule, SALE_AGE.name: self.stated_policy(units)[SALE_AGE.name]}

    def decision(self, units: Units) -> str:
        words = self.wording(units)
        if self.fleet and not self.upkeep.has_one_limit:
            counts = ActionList({"": self.fleet}, None, words).summary
            if self.fleet.due.all():
                return counts
            if self.fleet.due.any():
                return f"{counts} Repair the rest up to their own limits."
            return f"{counts} Repair each up to its own limit."
        limits = limits_sentence(self.solved, self.usual_life, words)
        if self.sells_at_max_age:
            return f"Replace a unit at your greatest age of {words.given_age(self.replacement_age)}. {limits}"
        if not self.sells_on_record:
            return f"Replace no unit for its age. {limits}"
        return f"Replace a unit at about {words.age(self.replacement_age)}. {limits}"

    def remark(self, units: Units) -> str | None:
        if self.upkeep.has_one_limit and self.upkeep.wait:
            return "The limit is a new unit's price plus the cost of waiting for it."
        return None

    def figures(self, units: Units) -> list[tuple[str, str]]:
        figures = [self.cost_figure(units, "Cost for each unit")]
        if self.sells_at_max_age:
            figures.append(("Your greatest age", self.setting_text(SALE_AGE, units)))
            figures.append(self.cost_figure(units, "What it adds for an average unit", self.cost_of_max_age))
        elif self.sells_on_record:
            figures.append(("Usual replacement age", self.setting_text(SALE_AGE, units)))
        elif self.history and not self.upkeep.ageless:
            figures.append(("Usual replacement age", f"none up to {self.wording(units).age(self.oldest_seen)}"))
        if not self.upkeep.has_one_limit and self.solved.mean_life <= self.oldest_seen:
            figures.append((MEAN_AGE.label, self.setting_text(MEAN_AGE, units)))
        return figures

    def _kept_past_usual_age(self) -> list[str]:
        """A note that counts the units past the usual replacement age and yet not due for sale; empty if none are."""
        if self.fleet is None or not self.sells_on_record:
            return []
        kept = int(np.count_nonzero((self.fleet.age > self.replacement_age) & ~self.fleet.due))
        return [f"Past the usual age but worth keeping: {count_of(kept, 'unit')}."] if kept else []

    def caption(self) -> str:
        return f"{READING} Each point is a unit at its own limit." if self.history else READING

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.source.notes, *(self._doubts(self.fleet) if self.fleet else ()), *self.model.year_notes]
        notes += self._kept_past_usual_age()
        upkeep = self.upkeep
        if upkeep.ageless and not self.ignores_ageing:
            notes.append("Neither repairs nor bills grow with age, so an old unit is as good as a new one.")
        elif not upkeep.ageless:
            name, cost = min(self.alternatives.items(), key=lambda item: item[1])
            if name == FIXED_AGE and self.economic_life.age > self.oldest_seen:
                name = "paying every bill"
            without_sales = self.solved.costs_if_sold_at(np.array([math.inf]))[0]
            if cost < (1 + _WILL_DO) * self.cost:
                notes.append(f"A simple rule would do almost as well: {name} costs within 1% of the plan.")
            elif self.sells_on_record and without_sales < (1 + _WILL_DO) * self.cost:
                notes.append("Keeping every unit until a bill is over its limit costs within 1% of the plan.")
        if bool(self.model.lead_time) != bool(self.model.downtime_cost):
            text = "The lead time and the downtime cost count only together, and one of them is 0."
            notes.append(Caution(text, code="half-a-wait"))
        elif not (upkeep.wait or upkeep.breakdown or upkeep.resale or upkeep.running):
            free = "A failure costs only its bill here, so planning ahead cannot pay."
            notes.append(Caution(f"{free} A lead time and a downtime cost may change that.", code="failures-are-free"))
        return tuple(notes)

    def _doubts(self, fleet: Fleet) -> list[str]:
        found = [*(doubts(fleet.history, ("fitted ageing",)) if fleet.is_ageing else ()), *self.record_doubts]
        outliving = float(np.interp(self.oldest_seen, self.solved.grid.ages, self.solved.survival))
        if fleet.is_ageing and outliving > 0.25 and self.replacement_age > self.oldest_seen:
            text = "Many units will outlive the ages on record. The plan says nothing of those: plan again each year."
            found.append(Caution(text, code="outlives-records", weight=Weight.ASSUMPTION))
        if fleet.year is None:
            asking = "For chances within a year and a budget, say how many time units a unit does in a year."
            found.append(Caution(asking, "units_per_year", code="no-year"))
        return found

    def details(self) -> dict[str, Any]:
        return {
            SALE_AGE.name: self.replacement_age,
            MEAN_AGE.name: self.solved.mean_life,
            "schedule": self.schedule,
            "economic_life": self.economic_life._asdict(),
        }

    def table(self) -> dict[str, list[Any]]:
        ages = np.array([age for age, _ in self.schedule])
        columns = {"age": ages, "limit": self.limit_at(ages), "resale_value": self.upkeep.resale_at(ages)}
        return {name: column.tolist() for name, column in columns.items()}
