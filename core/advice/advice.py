"""The advice on a result: the decision in words, and all that is shown with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..analysis.evidence import Doubt, Level, data_of
from ..caching import cached_property
from ..cautions import Caution, by_weight
from ..data.history import history_of
from ..errors import InputError
from ..laws import Weibull
from ..laws.estimators import estimate, estimator_of
from ..laws.structured import StructuredLaw
from ..models import Result
from ..models.base import check_result
from ..models.shared.reply import Reply
from ..recurrent import doubts
from ..units import Units
from . import words
from .choice import Choice


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Choice):
    """The recommendation for a solved model: the decision in words, with its saving, evidence, figures and cautions.

    Made by `advise`. Each part is computed when it is first read.
    """

    units: Units = field(default_factory=Units)
    asked: Mapping[str, Any] = field(default_factory=dict)  # the model's questions, and the present policy
    input_notes: tuple[str, ...] = ()
    is_illustration: bool = False  # some input is not yet the user's own
    group_plans: Callable[[], Mapping[str, Result | str]] | None = None  # or why a group has none
    share_of_whole: Callable[[], Reply | None] | None = None  # for one group: its part of the reply for all groups

    def __repr__(self) -> str:
        return f"Advice({self.lead!r})"

    @property
    def evidence(self) -> Level | None:
        """How sure the advice is: "clear" or "weak".

        It is None without data, for an illustration, or if the simple policy (the model's baseline) is best.
        """
        if self.is_illustration:
            return None
        level = super().evidence
        return "weak" if level and self._may_be_misread else level

    @property
    def _may_be_misread(self) -> bool:
        """Whether the data look like a repair history read as separate lives, and the model prefers a history."""
        codes = {caution.code for caution in by_weight(self.input_notes)}
        return self.optimum.model.prefers_history and "looks-like-a-history" in codes

    @property
    def policy(self) -> dict[str, float]:
        """The recommended value of each policy setting, as the advice states it. Infinity means no limit, or never."""
        return self.plan.stated_policy(self.units)

    @cached_property
    def joint_reply(self) -> Reply | None:
        """The one reply for all groups, or None if there are no groups or the model does not join their plans."""
        if self.group_plans is None:
            return None
        return self.optimum.model.joint_reply(partial(self._groups, Result), self.asked, self.units)

    def _groups(self, kind: type) -> dict[str, Any]:
        assert self.group_plans
        return {name: plan for name, plan in self.group_plans().items() if isinstance(plan, kind)}

    @cached_property
    def reply(self) -> Reply:
        is_shared = any(name in self.asked for name in self.optimum.model.shared_questions)
        if is_shared and self.share_of_whole and (share := self.share_of_whole()):
            return share
        return self.joint_reply or self.plan.reply(self.asked, self.units)

    @cached_property
    def lead(self) -> str:
        """The headline of the advice: the recommended action, or why none can be recommended yet."""
        if self.is_too_few and not self.joint_reply:
            return words.too_few_sentence(self)
        if self.is_illustration:
            return "An illustration only: enter your own figures to get a recommendation."
        return self.reply.decision or self.plan.decision(self.units)

    @cached_property
    def support(self) -> tuple[str, ...]:
        """The sentences that follow the headline, such as what the policy saves and how strong the evidence is."""
        if self.is_too_few and not self.joint_reply:
            return _without_blanks(self._meanwhile, words.grounds(self, self.units))
        evidence = words.evidence_sentence(self)
        if self.is_illustration:
            verdict = f"With the placeholders it would be “{self.plan.verdict}”."
            return _without_blanks(verdict, evidence if self.ignores_age else None)
        if self.reply.decision:
            return _without_blanks(evidence)
        remark, saving = self.plan.remark(self.units), words.saving_sentence(self)
        return _without_blanks(saving, evidence, remark, words.conditions_sentence(self))

    @property
    def _meanwhile(self) -> str | None:
        """A sentence that says to keep to the simple policy until there are more data; None for an illustration."""
        if self.is_illustration:
            return None
        return f"Until there are more, keep to the simple policy: “{self.best.simple_decision(self.units)}”"

    @cached_property
    def reasons(self) -> tuple[str, ...]:
        """The sentences that explain the evidence, and say which figures rest on more than the data.

        There are none for an illustration, or if the data are too few to advise on.
        """
        if self.is_illustration or self.is_too_few:
            return ()
        grounds = words.grounds(self, self.units)
        if self.joint_reply:
            return _without_blanks(grounds)
        beyond = None if self.doubt is Doubt.BEYOND_DATA else words.beyond_data(self.plan, self.units)
        return _without_blanks(grounds, beyond, words.unseen_tail(self, self.units), words.optimism(self, self.units))

    @property
    def headline(self) -> str:
        return " ".join((self.lead, *self.support, *self.reasons))

    @property
    def figures(self) -> list[tuple[str, str]]:
        """The key figures shown with the advice, as (label, formatted value) pairs."""
        return self.reply.figures or self.plan.figures(self.units)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every remark on the inputs and the result, the cautions among them."""
        history = history_of(data_of(self.optimum))
        own = self.reply.notes
        if own is None:
            assumptions = doubts(history, self.plan.model.assumed) if history else ()
            own = (*self.best.source.notes, *self.best.notes, *assumptions)
        elif self.group_plans:
            left_out = (
                Caution("{group} is left out. {cause}", code="group-left-out", group=name, cause=cause)
                for name, cause in self._groups(str).items()
            )
            own = (*left_out, *own)
        return tuple(dict.fromkeys((*own, *self.reply.remarks, *self.input_notes)))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The notes that could change the decision, the most serious first."""
        return by_weight(self.notes)


def advise(result: Result, units: Units | None = None, estimator: str | None = None) -> Advice:
    """What to do about a solved model: the same advice that the pages and the command give.

    The advice is the optimum on one estimate, in round numbers. On a plain Sample that is the recommended estimate,
    which is smooth on up to 500 values, and so the advice may differ from the exact optimum in `result`. A result
    that was solved on a distribution or on an estimate is advised on that.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned.
    units : Units, optional
        The currency and the unit of time for the sentences.
    estimator : str, optional
        The estimator to use instead: "ttt" for the data as they are, "spline", "smooth", or a distribution's name.

    Returns
    -------
    Advice
        `lead` is the decision as a sentence, and `headline` the same with its saving and its grounds. `policy` has
        each setting to act on, with infinity for "no limit" or "never".
        `cost`, `alternatives` and `saving` are all priced on the one estimate, which `estimator` names.
        `evidence` is "clear", "weak" or None: it describes the advice, and never changes it. `cautions` are the doubts
        that could change the decision, the weightiest first. `plan` is the result under the advised policy, `best` the
        exact optimum on the estimate, and `optimum` the result as it was given.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Sample, advise
    >>> lives = Sample([31, 52, 60, 68, 75, 84, 99, 120])
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(lives)
    >>> advice = advise(result)
    >>> advice.policy, advice.estimator, advice.evidence
    ({'limit': 40.0}, 'smooth', 'clear')
    >>> advise(result, estimator="ttt").policy
    {'limit': 52.0}
    """
    check_result(result)
    if estimator is not None:
        sample = result.source.sample
        if sample is None:
            raise InputError("An estimator applies to data, not to a stated distribution.", "estimator")
        keeps_its_fit = isinstance(result.source, StructuredLaw) and estimator == Weibull.name
        if estimator != estimator_of(result.source) and not keeps_its_fit:
            result = result.model.solve(estimate(sample, estimator))
    recommend = estimator is None and result.source is result.source.sample
    return Advice(result, recommend, units or Units())


def _without_blanks(*sentences: str | None) -> tuple[str, ...]:
    return tuple(filter(None, sentences))
