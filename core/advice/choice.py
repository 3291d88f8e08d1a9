"""Which policy to act on, what it costs, and how sure that is.

The policy is the optimum on the best estimate, in round numbers. A planner must follow some policy, and "always
repair" is as much a bet as any limit, so the evidence never changes it. The evidence only describes it.
"""

from dataclasses import dataclass, field

from ..analysis.evidence import Doubt, Evidence, Level, data_of, is_simple, judge, settings_beyond_data
from ..analysis.rounding import advised_plan, is_too_few
from ..caching import cached_property
from ..laws.estimators import estimator_of
from ..models import Result
from .estimate import best_estimate, lacks_wear


@dataclass(frozen=True, eq=False)
class Choice:
    optimum: Result = field(repr=False)  # as the model solved it, on the data as they are or on a named estimate
    recommend: bool = False  # whether to use the recommended estimator, as the user has named none

    @cached_property
    def _on_estimate(self) -> Result:
        model, given = self.optimum.model, self.optimum.source
        source = best_estimate(model, given, recommend=self.recommend)
        solved: Result = self.optimum if source is given else model.solve(source)
        return solved

    @cached_property
    def best(self) -> Result:
        """The result for the exact, unrounded optimum on the best estimate. The charts and studies use it."""
        return self._on_estimate.on_shown_ageing()

    @cached_property
    def plan(self) -> Result:
        """The result for the recommended policy: the optimum on the best estimate, in round numbers."""
        return advised_plan(self.best)

    @property
    def estimator(self) -> str | None:
        """The name of the estimator behind the advice, or None for a stated distribution."""
        return estimator_of(self.best.source) if self.best.source.sample else None

    @property
    def cost(self) -> float:
        """The cost of the policy on the estimate."""
        return self.plan.cost

    @property
    def alternatives(self) -> dict[str, float]:
        """The cost of each simpler policy on the same estimate."""
        return self.plan.alternatives

    @property
    def saving(self) -> float:
        """The share of cost saved against the simple policy, the model's baseline; NaN if its cost is unknown."""
        return 0.0 if is_simple(self.plan) else self.plan.saving_against_simple

    @property
    def is_too_few(self) -> bool:
        return is_too_few(self.optimum.source)

    @property
    def ignores_age(self) -> bool:
        """Whether the data showed too little ageing, so that old units are taken to be as good as new ones."""
        if self.optimum.model.needs_wear:
            return lacks_wear(self.optimum.source)
        return self.best.ignores_ageing

    @property
    def evidence(self) -> Level | None:
        return self._judged.level

    @property
    def doubt(self) -> Doubt | None:
        return self._judged.doubt

    @cached_property
    def _judged(self) -> Evidence:
        """The level of evidence for the recommended policy, with the doubt behind it.

        It judges the result as it was given, since the advice's estimate would lend the data its own smoothness.
        """
        if data_of(self.optimum) is None:
            return Evidence(None)
        if self.is_too_few:
            return Evidence(None if is_simple(self.optimum) else "weak", Doubt.TOO_FEW)
        found = judge(self.optimum)
        if self.ignores_age:
            return Evidence(found.level and "weak", Doubt.NO_WEAR)
        if is_simple(self.plan):
            return Evidence("weak", found.doubt or Doubt.SLIGHT) if found.level else found
        if self.optimum.model.must_show_saving and settings_beyond_data(self.plan) == list(self.plan.policy):
            return Evidence("weak", Doubt.BEYOND_DATA)
        return found if found.level else Evidence("weak", found.doubt or Doubt.CHANCE)
