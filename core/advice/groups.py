"""The advice for one group of a fleet, or the reason that there is none."""

import math
from dataclasses import dataclass

from ..analysis.evidence import Level
from ..laws.regression import LawAtConditions
from ..models import Result
from ..models.base import share_saved
from ..units import count_of
from .advice import Advice
from .words import FEWEST_VALUES, evidence_sentence


@dataclass(frozen=True)
class GroupResult:
    name: str
    count: int
    finished: int
    advice: Advice | None
    error: str | None = None

    @property
    def result(self) -> Result | None:
        return self.advice.optimum if self.advice else None

    @property
    def evidence(self) -> Level | None:
        return self.advice.evidence if self.advice else None

    @property
    def borrows(self) -> bool:
        """Whether this group's estimate comes from a regression that also uses the other groups' data."""
        law = self.result.source if self.result else None
        return isinstance(law, LawAtConditions) and law.regression.sample.size > self.count

    @property
    def few_data(self) -> bool:
        return self.finished < FEWEST_VALUES

    @property
    def saving(self) -> float:
        """The share that the exact optimum saves against its first alternative, such as always repairing, or NaN."""
        first = next(iter(self.result.alternatives.values()), math.nan) if self.result else math.nan
        if self.result is None or not math.isfinite(first):
            return math.nan
        return max(float(share_saved(self.result.cost, first)), 0.0)

    @property
    def advised_saving(self) -> float:
        """The share that the advice saves against the simple policy, or NaN."""
        return max(self.advice.saving, 0.0) if self.advice else math.nan

    @property
    def flag(self) -> str:
        """A sentence on why this group's answer should not be trusted, or an empty one."""
        if self.advice is None:
            return self.error or ""
        if self.advice.is_too_few:
            return self.advice.lead
        if self.borrows and self.finished < FEWEST_VALUES:
            return f"It has {count_of(self.finished, 'failure')} of its own, and borrows from the other groups."
        if self.few_data:
            return f"Too few data to trust: {count_of(self.finished, 'finished value')}."
        return (self.advice.doubt and evidence_sentence(self.advice)) or ""


def by_advised_saving(groups: tuple[GroupResult, ...]) -> list[GroupResult]:
    """The groups sorted by the share that their advice saves: the largest first, and unknown savings last."""
    return sorted(groups, key=lambda group: 1 if math.isnan(group.advised_saving) else -group.advised_saving)
