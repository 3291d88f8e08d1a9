"""One advice for a result, or for each group of a fleet: a decision that is no stronger than its evidence, and all
that is shown with it.
"""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..analysis.evidence import Doubt, Level, data_of
from ..caching import cached_property
from ..cautions import Caution, by_weight
from ..data.history import history_of
from ..errors import InputError
from ..models import Result
from ..models.shared.reply import Reply
from ..recurrent import doubts
from ..units import Units, count_of
from . import words
from .choice import Choice
from .words import FEWEST_VALUES, evidence_sentence


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Choice):
    """Made by `advise`. Each part is worked out when it is first read."""

    units: Units = field(default_factory=Units)
    asked: Mapping[str, Any] = field(default_factory=dict)  # the model's questions, and the present policy
    input_notes: tuple[str, ...] = ()
    is_illustration: bool = False  # some input is not yet the user's own
    group_plans: Callable[[], Mapping[str, Result | str]] | None = None  # or why a group has none

    def __repr__(self) -> str:
        return f"Advice({self.lead!r})"

    @property
    def evidence(self) -> Level | None:
        """It is "clear" or "weak", or None where there is nothing to judge or the optimum is the simple policy."""
        return None if self.is_illustration else super().evidence

    @property
    def policy(self) -> dict[str, float]:
        """Each setting to act on, as the sentences and figures give it. Infinity means no limit, or never."""
        return self.plan.stated_policy(self.units)

    @cached_property
    def joint_reply(self) -> Reply | None:
        """Where the model joins its groups' plans into one. Otherwise the advice is for all rows pooled."""
        if self.group_plans is None:
            return None
        return self.optimum.model.joint_reply(partial(self._groups, Result), self.asked, self.units)

    def _groups(self, kind: type) -> dict[str, Any]:
        assert self.group_plans
        return {name: plan for name, plan in self.group_plans().items() if isinstance(plan, kind)}

    @cached_property
    def reply(self) -> Reply:
        return self.joint_reply or self.plan.reply(self.asked, self.units)

    @cached_property
    def lead(self) -> str:
        """What to do."""
        if self.doubt is Doubt.NO_ENDINGS:
            lives = self.optimum.model.data_kind == "lifetime"
            return f"Nothing can be recommended yet: {'no unit has failed' if lives else 'no repair was finished'}."
        if self.is_illustration:
            return "An illustration only: enter your own figures to get a recommendation."
        if self.reply.decision:
            return self.reply.decision
        if self.doubt in (None, Doubt.NO_WEAR):
            return self.plan.decision(self.units)
        return self.optimum.simple_decision(self.units)

    @cached_property
    def support(self) -> tuple[str, ...]:
        """What that saves, and one word for the evidence."""
        evidence = words.evidence_sentence(self)
        if self.doubt is Doubt.NO_ENDINGS:
            return _said(words.grounds(self, self.units))
        if self.is_illustration:
            return _said(f"With the placeholders it would be “{self.plan.verdict}”.", self.doubt and evidence)
        if self.reply.decision:
            return _said(evidence)
        return _said(self.plan.remark(self.units), words.saving_sentence(self), evidence)

    @cached_property
    def reasons(self) -> tuple[str, ...]:
        """For whoever asks why: the grounds, and the optimum at face value."""
        if self.is_illustration or self.doubt is Doubt.NO_ENDINGS:
            return ()
        if self.joint_reply:
            return _said(words.grounds(self, self.units))
        grounds, paper = words.grounds(self, self.units), words.face_value(self, self.units)
        return _said(grounds, paper, words.beyond_data(self.plan, self.units), self._other_view[1])

    @property
    def headline(self) -> str:
        return " ".join((self.lead, *self.support, *self.reasons))

    @property
    def figures(self) -> list[tuple[str, str]]:
        """A few (label, value) pairs."""
        return self.reply.figures or dataclasses.replace(self.plan, cost=self.cost).figures(self.units)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every remark on the inputs and the result, the cautions among them."""
        history = history_of(data_of(self.optimum))
        own = self.reply.notes
        if own is None:
            own = self.plan.notes if self.doubt is Doubt.NO_WEAR else self.optimum.notes
            own = (*self.optimum.source.notes, *own, *(doubts(history, self.plan.model.assumed) if history else ()))
        elif self.group_plans:
            own = (*(Caution(f"{name} is left out. {cause}") for name, cause in self._groups(str).items()), *own)
        return tuple(dict.fromkeys((*own, *self.reply.remarks, *self.input_notes)))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The doubts that could change the decision, the weightiest first."""
        return by_weight(self.notes)

    @property
    def proviso(self) -> str | None:
        """Goes above any study of the optimum."""
        if self.evidence == "weak":
            return "This takes the data at face value. The evidence is weak, so go by the decision at the top."
        return None

    @property
    def estimator(self) -> str | None:
        """Another that is worth a look, for a reason given in `reasons`."""
        return None if self.is_illustration else self._other_view[0]

    @cached_property
    def _other_view(self) -> tuple[str | None, str | None]:
        return words.other_view(self, self.units)


def advise(result: Result, units: Units | None = None) -> Advice:
    """What the pages and the command advise on `result`, worded in `units`. It allows for the evidence.

    The advice has the decision as a sentence in `lead`, the `policy` to act on in round numbers, its expected `cost`,
    the `evidence` ("clear", "weak" or None) and the `cautions`, the weightiest first. Where the evidence is weak, the
    policy is the simple one. `plan` is the result under that policy, and `optimum` the result as it was given.

    >>> from .. import AgeReplacement, Sample
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Sample([3, 8, 20, 31, 55, 90, 140, 260]))
    >>> advice = advise(result)
    >>> result.limit, advice.policy, advice.evidence
    (260.0, {'limit': inf}, 'weak')
    """
    if not isinstance(result, Result):
        raise InputError(f"Advice is given on what a model's solve returns, not on a {type(result).__name__}.")
    return Advice(result, units or Units())


def _said(*sentences: str | None) -> tuple[str, ...]:
    return tuple(filter(None, sentences))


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
    def few_data(self) -> bool:
        return self.finished < FEWEST_VALUES

    @property
    def saving(self) -> float:
        """The share saved on paper against the first alternative, such as always repairing; NaN if that is unknown."""
        plain = next(iter(self.result.alternatives.values()), math.nan) if self.result else math.nan
        if self.result is None or not math.isfinite(plain):
            return math.nan
        return max(1 - self.result.cost / plain, 0.0) if plain else 0.0

    @property
    def flag(self) -> str:
        if self.advice is None:
            return self.error or ""
        if self.advice.doubt is Doubt.NO_ENDINGS:
            return self.advice.lead
        if self.few_data:
            return f"Too few data to trust: {count_of(self.finished, 'finished value')}."
        return (self.advice.doubt and evidence_sentence(self.advice)) or ""
