"""A solved fleet plan as it is handed over: its words, its action list and its budget."""

import math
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
from .plan import FIXED_AGE, MEAN_AGE, MOST_PER_YEAR, SALE_AGE, SolvedPlan
from .reply import FleetReply
from .units import ActionList, Fleet
from .wording import counts_sentence, limits_sentence

if TYPE_CHECKING:
    import pandas as pd

_WILL_DO = 0.01


@dataclass(frozen=True, eq=False)
class FleetPlanResult(SolvedPlan):
    """`cost` is the equivalent cost of one unit for each unit of time, purchases included.

    It, `schedule` and `replacement_age` are the optimum's. `action_list` and `budget` follow the advice, which ignores
    any ageing that the history does not show.
    """

    def action_list(self, most_per_year: int | None = None) -> "pd.DataFrame":
        """A row for each unit in service, the most urgent first, with its `action` and its repair `limit`.

        `most_per_year` caps the planned replacements. The columns are the keys of `units` in the command's JSON.
        """
        import pandas as pd

        return pd.DataFrame.from_dict(self._reply(most_per_year).actions.records, orient="index").rename_axis("unit")

    def budget(self, most_per_year: int | None = None) -> "pd.DataFrame":
        """A row for each of the next five years, with its `replacements`, `repairs`, `purchases` and `total`.

        `most_per_year` caps the planned replacements. The columns are the keys of `budget` in the command's JSON.
        """
        import pandas as pd

        years = self._reply(most_per_year).budget.years
        if not years:
            raise InputError("A budget needs the length of a year, and units that last over a week.", "units_per_year")
        return pd.DataFrame(years, index=[year["year"] for year in years])

    def _reply(self, most_per_year: int | None) -> FleetReply:
        if self.history is None:
            raise InputError("Only a plan that was solved on a History has units.")
        asked = {} if most_per_year is None else {MOST_PER_YEAR.name: MOST_PER_YEAR.check(most_per_year)}
        return FleetReply(self.on_shown_ageing(), asked, Units())

    def reply(self, asked: Mapping[str, Any], units: Units) -> FleetReply:
        return FleetReply(self, asked, units)

    def display_units(self, units: Units) -> Units:
        return self.wording(units).spoken

    def setting_text(self, setting: Parameter, units: Units) -> str:
        if setting.unit is Unit.TIME:
            return self.wording(units).age(self.policy[setting.name])
        return super().setting_text(setting, units)

    def stated_policy(self, units: Units) -> dict[str, float]:
        ages = {age.name: self.wording(units).stated_age(self.policy[age.name]) for age in (MEAN_AGE, SALE_AGE)}
        return super().stated_policy(units) | ages | ({} if self.sells_on_record else {SALE_AGE.name: math.inf})

    def advised_details(self, units: Units) -> dict[str, Any]:
        return {"schedule": self.advised_schedule, SALE_AGE.name: self.stated_policy(units)[SALE_AGE.name]}

    def decision(self, units: Units) -> str:
        words = self.wording(units)
        if self.fleet and self.fleet.is_ageing:
            rest = "the rest up to their own limits" if self.fleet.due.any() else "each up to its own limit"
            return f"{counts_sentence(ActionList({'': self.fleet}))} Repair {rest}."
        limits = limits_sentence(self.solved, self.usual_life, words)
        if not self.sells_on_record:
            return f"Replace no unit for its age. {limits}"
        return f"Replace a unit at about {words.age(self.replacement_age)}. {limits}"

    def remark(self, units: Units) -> str | None:
        if self.upkeep.ageless:
            return "That is a new unit's price plus the cost of waiting for it." if self.upkeep.wait else None
        if self.fleet is None:
            return None
        stated = self.stated_policy(units)[SALE_AGE.name]
        kept = int(np.count_nonzero((self.fleet.age > stated) & ~self.fleet.due))
        return f"Past the usual age but worth keeping: {count_of(kept, 'unit')}." if kept else None

    def figures(self, units: Units) -> list[tuple[str, str]]:
        figures = [self.cost_figure(units, "Cost for each unit")]
        if self.sells_on_record:
            figures.append(("Usual replacement age", self.setting_text(SALE_AGE, units)))
        elif self.history and not self.upkeep.ageless:
            figures.append(("Usual replacement age", f"none up to {self.wording(units).age(self.oldest_seen)}"))
        if not self.upkeep.ageless and self.solved.mean_life <= self.oldest_seen:
            figures.append(("Mean life", self.setting_text(MEAN_AGE, units)))
        return figures

    def caption(self) -> str:
        return f"{READING} Each point is a unit at its own limit." if self.history else READING

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.source.notes, *(self._doubts(self.fleet) if self.fleet else ()), *self.model.year_notes]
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
            notes.append(Caution("The lead time and the downtime cost count only together, and one of them is 0."))
        elif not (upkeep.wait or upkeep.breakdown or upkeep.resale or upkeep.running):
            free = "A failure costs only its bill here, so planning ahead cannot pay."
            notes.append(Caution(f"{free} A lead time and a downtime cost may change that."))
        return tuple(notes)

    def _doubts(self, fleet: Fleet) -> list[str]:
        found = [*(doubts(fleet.history, ("fitted ageing",)) if fleet.is_ageing else ()), *self.record_doubts]
        outliving = float(np.interp(self.oldest_seen, self.solved.grid.ages, self.solved.survival))
        if fleet.is_ageing and outliving > 0.25 and self.replacement_age > self.oldest_seen:
            text = "Many units will outlive the ages on record. The plan says nothing of those: plan again each year."
            found.append(Caution(text, weight=Weight.ASSUMPTION))
        if fleet.year is None:
            asking = "For chances within a year and a budget, say how many time units a unit does in a year."
            found.append(Caution(asking, "units_per_year"))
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
