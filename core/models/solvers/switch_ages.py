"""The best (t, T) of the imperfect-repair policy, from its optimality conditions.

Given a trial cost rate g, T solves (c − p·c_p)·λ(T) = g, and t is where the extra cost of owning an old unit makes
the two repairs equally good. The true rate of that policy is the next g (Dinkelbach's iteration). The ages come
from conditions and not from comparing costs, so they are precise even where the cost is flat.

Y. Segawa, 最適 (t, T)-政策の数値例 (Numerical examples of the optimal (t, T) policy), Kyotogakuen University.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from scipy import optimize

from ...laws.ageing import Ageing

_MOST_STEPS = 2000
_NO_GAIN = 1e-14  # a step that lowers the rate by a smaller share ends the iteration
_TIE = 1e-11  # two rates that differ by a smaller share are equal


class Repair(NamedTuple):
    """One kind of repair: its cost, and the chance that it makes the unit as good as new."""

    cost: float
    renewal: float


class Ages(NamedTuple):
    """A policy: the switch age t and the replacement age T. Infinity means never."""

    switch: float
    replacement: float


@dataclass(frozen=True)
class SwitchProblem:
    """The costs of every (t, T) policy on one law of ageing, and the best of them."""

    life: Ageing
    cheap: Repair
    thorough: Repair
    preventive_cost: float

    def stages(self, ages: Ages) -> tuple[float, float, float]:
        """A renewal cycle's expected cost and length, and the probability that it ends in a preventive replacement."""
        cost, length, reach = 0.0, 0.0, 1.0
        switch = min(ages)
        for repair, start, end in ((self.cheap, 0.0, switch), (self.thorough, switch, ages.replacement)):
            if reach > 0:
                failures, passing = self.life.failures(repair.renewal, start, end)
                if repair.cost:  # a free repair costs nothing, even if it is made endlessly often
                    cost += reach * repair.cost * failures
                length += reach * self.life.stay(repair.renewal, start, end)
                reach *= passing
        cost += reach * self.preventive_cost
        if ages.replacement == math.inf:
            reach = 0.0
        return cost, length, reach

    def rate(self, ages: Ages) -> float:
        """The long-run cost per unit of time."""
        cost, length, _ = self.stages(ages)
        if length == math.inf:  # the cheap repair never renews, and is used for ever
            return self.cheap.cost * self.life.law.hazard_ends[1] if self.cheap.cost else 0.0
        return cost / length if length else math.inf

    def best_with_one_repair(self, *, thorough: bool) -> Ages:
        """The best policy that uses only the thorough repair, or only the cheap one."""
        repair = self.thorough if thorough else self.cheap
        switch = 0.0 if thorough else math.inf
        never, at_mean_life = Ages(switch, math.inf), Ages(switch, self.life.law.mean)
        rate = self._first_rate(repair, min(self.rate(at_mean_life), self.rate(never)))
        for _ in range(_MOST_STEPS):
            ages = Ages(switch, self._replacement_age(repair, rate))
            previous, rate = rate, self.rate(ages)
            if not rate < previous * (1 - _NO_GAIN):
                break
        return ages if rate <= self.rate(never) * (1 + _TIE) else never

    def best(self) -> Ages:
        """The best policy of all. It starts from the better one with a single repair, and improves on that."""
        ages = min(self.best_with_one_repair(thorough=False), self.best_with_one_repair(thorough=True), key=self.rate)
        rate = self._first_rate(self.cheap, self.rate(ages))
        for _ in range(_MOST_STEPS):
            mixed = self._mixed_ages(rate)
            if mixed is None:
                break
            mixed_rate = self.rate(mixed)
            if mixed_rate > rate * (1 + _TIE):
                break
            ages, previous, rate = mixed, rate, mixed_rate
            if not rate < previous * (1 - _NO_GAIN):
                break
        return ages

    def _first_rate(self, repair: Repair, known: float) -> float:
        """The iteration's starting cost rate: `known`, capped just under the repair's cost rate at infinite age.

        `known` is the rate of a policy already priced. At the cap itself the conditions put every age at infinity. If
        the repair never renews, that policy has the same rate again, and the iteration would stop there however much a
        finite age saves.
        """
        return min(known, repair.cost * self.life.top_hazard * (1 - 1e-6))

    def _replacement_age(self, repair: Repair, rate: float) -> float:
        """The best replacement age T at the trial cost `rate`: where the hazard times the repair's waste equals it.

        The waste is the repair's cost, less the expected worth of the new unit that it may give. With no waste, T is
        infinite.
        """
        waste = repair.cost - repair.renewal * self.preventive_cost
        return self.life.age_at_hazard(rate / waste) if waste > 0 else math.inf

    def _mixed_ages(self, rate: float) -> Ages | None:
        """The switch and replacement ages that use both repairs and meet the optimality conditions at the cost `rate`.

        None if there are no such ages.
        """
        cheap, thorough = self.cheap, self.thorough
        if thorough.renewal <= cheap.renewal:
            return None
        break_even = (thorough.cost - cheap.cost) / (thorough.renewal - cheap.renewal)
        margin = thorough.cost - thorough.renewal * break_even
        if not 0 < break_even < self.preventive_cost or margin <= 0:
            return None
        replacement = self._replacement_age(thorough, rate)

        def excess(age: float) -> float:
            """What a unit of this age costs more than a new one, less the sum at which both repairs are as good."""
            failures, passing = self.life.failures(thorough.renewal, age, replacement)
            burden = thorough.cost * failures + self.preventive_cost * passing
            return burden - rate * self.life.stay(thorough.renewal, age, replacement) - break_even

        # The burden of age only grows, which bounds t by the age where it would stand still at the break-even.
        latest = min(replacement, self.life.age_at_hazard(rate / margin))
        if latest == math.inf or excess(0.0) >= 0:
            return None
        if excess(latest) <= 0:
            return Ages(latest, replacement)
        switch = optimize.brentq(excess, 0, latest, xtol=1e-300, rtol=1e-14, maxiter=1000)
        return Ages(switch, replacement)
