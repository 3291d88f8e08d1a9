"""Imperfect repair: a cheap repair up to age t, a thorough one after it, and a preventive replacement at age T.

This is the (t, T) policy under Brown–Proschan imperfect repair. Repair i costs cᵢ, and with probability pᵢ makes the
unit as good as new. Otherwise the unit keeps its age. With Λ the cumulative hazard, a cycle outlives age x with chance

    G(x) = exp(−p₁ Λ(min(x, t)) − p₂ (Λ(max(x, t)) − Λ(t))),

and the cost per unit of time is a cycle's mean cost over its mean length,

    g(t, T) = [(c₁/p₁)(1 − G(t)) + (c₂/p₂)(G(t) − G(T)) + c_p G(T)] / ∫₀ᵀ G.

Y. Segawa, 最適 (t, T)-政策の数値例 (Numerical examples of the optimal (t, T) policy), Kyotogakuen University.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ..arrays import Flags, Floats
from ..caching import cached_property, remembered
from ..cautions import Caution, Weight
from ..data.history import History, HistorySample
from ..errors import InputError
from ..laws import Exponential, HazardShape, Law, Source, Weibull
from ..laws.ageing import ageing
from ..parameters import Parameter, option, parameter
from ..recurrent import Assumption
from ..recurrent.repair_effect.lives import FEWEST_REPEATED, check_enough, find_kind, lives_of
from ..recurrent.repair_effect.new_unit import NewUnitLaw, holds_repaired_units, misfit, new_unit_law, renewal_fit
from ..sentences import Sentence
from ..units import Unit, Units, format_share
from .base import Method, Model, Profile, Result, check_policy
from .shared.simulation import Events, follow_units
from .shared.sources import check_source, wearing_law
from .solvers.switch_ages import Ages, Repair, SwitchProblem

_RENEWS = "The chance that it makes the unit as good as new."
_SWITCH = Parameter("switch_age", "Switch age", "t", "From this age on, failures get the thorough repair.", Unit.TIME)
_REPLACE = Parameter(
    "replacement_age", "Replacement age", "T", "A unit is replaced on reaching this age.", Unit.TIME, low_allowed=False
)
_REPAIRS = ("cheap", "thorough")
_LEAST_CHANCE = 0.001  # the thorough repair must have some
_VAGUE = 0.6  # the width of a chance's 90% interval from which the policy is a guess
_PLENTY = 1000  # jobs of one kind: their chance is then known well enough without an interval


def _kinds(history: History) -> tuple[str, ...]:
    return history.kinds


def _needs_a_kind(history: History) -> None:
    """Return None: a history gives a repair's cost and chance only for a named kind of job.

    `ImperfectRepair.supplied_by` works those out.
    """


@dataclass(frozen=True, eq=False)
class ImperfectRepairResult(Result):
    """A (t, T) policy and its cost.

    Attributes
    ----------
    switch_age : float
        The age t from which a failure gets the thorough repair. Infinity means never.
    replacement_age : float
        The age T at which a working unit is replaced. Infinity means never.
    cost : float
        The long-run cost per unit of time.
    """

    model: "ImperfectRepair" = field(repr=False)
    switch_age: float
    replacement_age: float
    problem: SwitchProblem = field(repr=False)

    @property
    def ages(self) -> Ages:
        return Ages(self.switch_age, self.replacement_age)

    @property
    def reach(self) -> float:
        """The probability that a unit reaches the preventive replacement age without being renewed by a repair."""
        return self.problem.stages(self.ages)[2]

    @property
    def verdict(self) -> str:
        if self.switch_age == 0:
            repairs = "the cheap repair never pays"
        elif self.switch_age == math.inf:
            repairs = "the thorough repair never pays"
        else:
            repairs = "use both repairs"
        ending = "never replace preventively" if self.replacement_age == math.inf else "replace at a set age"
        return f"{repairs}; {ending}"

    @property
    def policy(self) -> dict[str, float]:
        return {"switch_age": self.switch_age, "replacement_age": self.replacement_age}

    @cached_property
    def alternatives(self) -> dict[str, float]:
        problem = self.problem
        return {
            "cheap repairs alone": self._one_repair_costs[0],
            "thorough repairs alone": self._one_repair_costs[1],
            "cheap repairs and replacement": problem.rate(problem.best_with_one_repair(thorough=False)),
            "thorough repairs and replacement": problem.rate(problem.best_with_one_repair(thorough=True)),
        }

    @property
    def simple(self) -> tuple[str, float]:
        """The name and cost of the baseline policy: the better kind of repair at every age, and no replacement."""
        name = "thorough repairs alone" if self._thorough_alone else "cheap repairs alone"
        return name, min(self._one_repair_costs)

    @property
    def _thorough_alone(self) -> bool:
        cheap, thorough = self._one_repair_costs
        return thorough < cheap

    @cached_property
    def _one_repair_costs(self) -> tuple[float, float]:
        return self.problem.rate(Ages(math.inf, math.inf)), self.problem.rate(Ages(0, math.inf))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*self.source.notes, *self._history_notes(), *self._boundary_notes()]
        if self.replacement_age < math.inf and self.reach < 1e-3:
            notes.append("Hardly any unit reaches the replacement age, so its exact value barely affects the cost.")
        return tuple(notes)

    @property
    def is_reversible(self) -> bool:
        return bool(self._vague_chances())

    def _history_notes(self) -> list[str]:
        if not isinstance(self.source, NewUnitLaw):
            return []
        notes: list[str] = [*self._vague_chances(), *filter(None, [misfit(self.source.effect_fit)])]
        if self.source.hazard_shape is HazardShape.CONSTANT:
            return notes
        if not {"cheap_renewal", "thorough_renewal"} <= set(self.model.from_data):
            notes.append(_recorded_chances(self.source))
        notes.append(
            "Your records do not say which jobs renewed a unit. To follow a policy by age you must be able to tell, "
            "for example from the unit's condition after the job."
        )
        return notes

    def _vague_chances(self) -> list[Caution]:
        """A caution for each chance of renewal that comes from a history which can hardly tell it."""
        if not isinstance(self.source, NewUnitLaw) or self.source.hazard_shape is HazardShape.CONSTANT:
            return []
        fit, history, cautions = self.source.effect_fit, self.source.history, []
        for repair in _REPAIRS:
            name = getattr(self.model, f"{repair}_value")
            if not name or f"{repair}_renewal" not in self.model.from_data:
                continue
            kind = history.kinds[find_kind(history, name, f"{repair}_value")]
            if kind in fit.effect and fit.gaps.followed_jobs[fit.gaps.kinds.index(kind)] > _PLENTY:
                continue
            low, high = fit.effect_interval.get(kind, (0.0, 1.0))
            if high - low > _VAGUE:
                template = "The records hardly tell how often the {repair} repair renews: from {low:.0%} to {high:.0%}."
                found = {"repair": repair, "low": low, "high": high}
                cautions.append(
                    Caution(template, "repair-effect", code="vague-chance", weight=Weight.ASSUMPTION, **found)
                )
        return cautions

    def _boundary_notes(self) -> list[str]:
        """Sentences on why the policy leaves out a repair or the replacement; empty if it uses all three."""
        cheap, thorough = self.problem.cheap, self.problem.thorough
        if self.problem.life.law.hazard_shape is HazardShape.CONSTANT:
            return [
                "Old units fail no more often than new ones, so use the cheaper repair and never replace preventively."
            ]
        notes, bounded = [], "failures never come fast enough"
        if self.switch_age == math.inf:
            if thorough.cost * cheap.renewal >= cheap.cost * thorough.renewal:
                cause = "for each renewal it costs at least as much as the cheap one"
            elif self.replacement_age < math.inf:
                cause = "replacing becomes worthwhile first"
            else:
                cause = bounded
            notes.append(f"The thorough repair never pays: {cause}.")
        elif self.switch_age == 0:
            notes.append("The cheap repair never pays: the thorough one is the better buy from the start.")
        if self.replacement_age == math.inf:
            last = cheap if self.switch_age == math.inf else thorough
            dear = last.cost <= last.renewal * self.model.preventive_cost
            cause = "repairs renew a unit for less than a replacement costs" if dear else bounded
            notes.append(f"Never replace preventively: {cause}.")
        return notes

    def decision(self, units: Units) -> str:
        switch, replacement = (units.about(age, Unit.TIME) for age in self.ages)
        if self.switch_age == 0:
            repairs = "Always use the thorough repair."
        elif self.switch_age == math.inf:
            repairs = "Always use the cheap repair."
        else:
            repairs = f"Use the cheap repair up to {switch}, then the thorough one."
        ending = "Never replace preventively." if self.replacement_age == math.inf else f"Replace at {replacement}."
        return f"{repairs} {ending}"

    def remark(self, units: Units) -> str | None:
        """A reminder that the policy's ages count from the last renewal, whereas a history's count from new.

        None unless the law was fitted to a history and one of the two ages is finite and above 0.
        """
        if isinstance(self.source, NewUnitLaw) and any(0 < age < math.inf for age in self.ages):
            return "Ages count from the last renewal."
        return None

    def simplest(self) -> Self:
        return self.under(switch_age=0.0 if self._thorough_alone else math.inf, replacement_age=math.inf)

    def figures(self, units: Units) -> list[tuple[str, str]]:
        switch, replacement = ("never" if age == math.inf else units.about(age, Unit.TIME) for age in self.ages)
        figures = [(_SWITCH.label, switch), (_REPLACE.label, replacement)]
        if self.replacement_age < math.inf:
            figures.append(("Units that reach it", format_share(self.reach)))
        return [*figures, self.cost_figure(units)]

    def case(self) -> str:
        causes = self._boundary_notes()
        if not causes:
            return "Both ages are finite and t < T: the paper's own case, in which its two conditions fix them."
        return " ".join(("This lies outside the paper's assumptions A3 to A6.", *causes))

    def caption(self) -> str:
        return (
            "The bands say which repair a failure gets at each age, and the grey line how many units get that old "
            "before a repair renews them. On the map, stronger blue is dearer: a wide, clear valley means the "
            "exact ages matter little."
        )

    def details(self) -> dict[str, Any]:
        return {**self.policy, "reach_probability": self.reach}

    @property
    def oldest_age(self) -> float:
        """The upper end of the age axis in charts: an age that few units reach, extended to show the policy's ages."""
        best_chance = max(self.problem.cheap.renewal, self.problem.thorough.renewal)
        rarely_reached = float(self.problem.life.law.age_at(7 / best_chance))  # by about 1 unit in 1,000
        past_the_policy = [min(1.3 * age, 30 * rarely_reached) for age in self.ages if age < math.inf]
        return max([rarely_reached, *past_the_policy])

    def profiles(self) -> tuple[Profile, ...]:
        def by_switch(ages: Floats) -> Floats:
            return np.array([self.problem.rate(Ages(float(age), self.replacement_age)) for age in ages])

        def by_replacement(ages: Floats) -> Floats:
            return np.array([self.problem.rate(Ages(self.switch_age, float(age))) for age in ages])

        grid = np.append(np.linspace(0, self.oldest_age, 81), math.inf)
        return (
            Profile(_SWITCH, self.switch_age, np.union1d(grid, [self.switch_age]), by_switch),
            Profile(_REPLACE, self.replacement_age, np.union1d(grid[1:], [self.replacement_age]), by_replacement),
        )

    def play(self, random: np.random.Generator, count: int) -> Events:
        model = self.model

        def react(ages: Floats) -> tuple[Floats, Floats, Flags]:
            """For units due to fail at these ages: when each stops, what is paid, and whether it is then new."""
            retired, thorough = ages >= self.replacement_age, ages >= self.switch_age
            renewed = random.random(len(ages)) < np.where(thorough, model.thorough_renewal, model.cheap_renewal)
            repair_costs = np.where(thorough, model.thorough_cost, model.cheap_cost)
            costs = np.where(retired, model.preventive_cost, repair_costs)
            return np.minimum(ages, self.replacement_age), costs, retired | renewed

        return follow_units(self.problem.life.law, random, count, react)

    def cost_under(self, source: Source) -> float:
        return self.model.problem(source).rate(self.ages)


@dataclass(frozen=True, kw_only=True)
class ImperfectRepair(Model[ImperfectRepairResult]):
    """Up to what age a quick fix will do, when to overhaul instead, and when to replace: the (t, T) policy.

    Solve it on a new unit's law, on lifetimes, or on `history.sample("ages")`. The costs and chances that you pass are
    used as they are. To take them from two kinds of job in a history, pass what `supplied_by` returns::

        figures = ImperfectRepair.supplied_by(history, {"cheap_value": "repair", "thorough_value": "rebuild"})
        ImperfectRepair(**figures, preventive_cost=4000).solve(history.sample("ages"))

    >>> from repairlimit import ImperfectRepair, Weibull
    >>> repairs = {"cheap_cost": 200, "cheap_renewal": 1 / 3, "thorough_cost": 300, "thorough_renewal": 2 / 3}
    >>> round(ImperfectRepair(**repairs, preventive_cost=400).solve(Weibull(3, 1)).replacement_age, 3)
    2.069
    """

    command = "imperfect-repair"
    title = "Imperfect repair"
    question = "When is a quick fix enough, when should we overhaul, and when replace?"
    needs = "Lifetimes, or a repair history of units watched from new."
    data_kind = "lifetime"
    estimators, charts = (), "imperfect_repair"
    needs_wear = prefers_history = True
    policy_settings = present_settings = (_SWITCH, _REPLACE)
    explanation = Method(
        story=(
            "Either repair gets a failed unit working again. With some probability it also makes the unit as good as "
            "new; otherwise the unit keeps its age. A young unit has little to gain from being renewed, so it gets the "
            "cheap repair. From age t the thorough one pays, and at age T the unit is replaced. The cost is very flat "
            "near the optimum, so both ages are found from the optimality conditions and not by searching."
        ),
        formulas=(
            (
                "The chance that a cycle outlives age x, with Λ the cumulative hazard",
                r"G(x) = \exp\bigl(-p_1\Lambda(\min(x,t)) - p_2(\Lambda(\max(x,t)) - \Lambda(t))\bigr)",
            ),
            (
                "Cost per unit time",
                r"g = \frac{\frac{c_1}{p_1}(1 - G(t)) + \frac{c_2}{p_2}(G(t) - G(T)) + c_p\,G(T)}{\int_0^T G}",
            ),
            ("The condition for T", r"g = (c_2 - p_2 c_p)\,\lambda(T)"),
            (
                "The condition for t",
                r"\frac{\frac{c_2}{p_2}(G(t) - G(T)) + c_p\,G(T) - g\int_t^T G}{G(t)} = \frac{c_2 - c_1}{p_2 - p_1}",
            ),
        ),
        assumptions=(
            "Repairs and replacements take no time, and money is not discounted.",
            "Age counts from the last renewal, so you can tell whether a repair renewed the unit.",
            "From a history, a new unit's law and the chances are fitted together, by Brown and Proschan's model.",
            "A3: the hazard rises without bound. If it levels off, either age may be infinite.",
            "A4: c₂/p₂ < c₁/p₁. Otherwise the thorough repair never pays.",
            "A5: c_p < c₂/p₂. Otherwise never replace preventively.",
            "A6: c_p > (c₂ − c₁)/(p₂ − p₁). Otherwise the replacement comes before any thorough repair.",
        ),
        source="Y. Segawa, 最適 (t, T)-政策の数値例 (Numerical examples of the optimal (t, T) policy: imperfect "
        "repair and preventive replacement under a Weibull distribution; in Japanese), Kyotogakuen University.",
        departures=(
            "The paper's printed ages do not quite meet its own two conditions, so we solve those conditions exactly.",
        ),
    )

    cheap_cost: float = parameter(
        "Cheap repair cost", "c_1", "What the quick fix costs.", Unit.MONEY, from_history=_needs_a_kind
    )
    cheap_renewal: float = parameter(
        "Cheap repair renews", "p_1", _RENEWS, Unit.PROBABILITY, high=1, from_history=_needs_a_kind
    )
    thorough_cost: float = parameter(
        "Thorough repair cost", "c_2", "What the overhaul costs.", Unit.MONEY, from_history=_needs_a_kind
    )
    thorough_renewal: float = parameter(
        "Thorough repair renews", "p_2", _RENEWS, Unit.PROBABILITY, positive=True, high=1, from_history=_needs_a_kind
    )
    preventive_cost: float = parameter(
        "Preventive cost", "c_p", "The cost of a planned replacement.", Unit.MONEY, positive=True
    )

    cheap_value: str = option(
        "The cheap repair is",
        "The kind of job in a history that is the quick fix. Its cost and chance of renewing can then be estimated.",
        "",
        from_history=_kinds,
    )
    thorough_value: str = option(
        "The thorough repair is",
        "The kind of job in a history that is the overhaul. Its cost and chance of renewing can then be estimated.",
        "",
        from_history=_kinds,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cheap_value and self.cheap_value.casefold() == self.thorough_value.casefold():
            raise InputError("The cheap and the thorough repair must be two different kinds of job.", "thorough_value")

    @property
    def assumed(self) -> tuple[Assumption, ...]:
        return ("like units",)

    @classmethod
    def supplied_by(cls, history: History | None, options: Mapping[str, Any]) -> dict[str, float]:
        """The costs and the chances of the two repairs, as a history shows them.

        Parameters
        ----------
        history : History or None
            Read with a `kind_column`.
        options : dict
            `cheap_value` and `thorough_value`, each a kind of job. A chance that is also given here is not estimated.

        Returns
        -------
        dict
            For each repair that is named, its chance of renewing the unit, and its mean bill if it has any.
        """
        supplied = {}
        for repair in _REPAIRS:
            name = options.get(f"{repair}_value")
            if not name:
                continue
            if history is None:
                raise InputError(
                    f"A kind of job, such as {name[:40]!r}, needs a history that has kinds.", "kind_column"
                )
            kind = find_kind(history, name, f"{repair}_value")
            if (bill := _mean_bill(history, kind)) is not None:
                supplied[f"{repair}_cost"] = bill
            if f"{repair}_renewal" not in options:
                supplied[f"{repair}_renewal"] = _chance_of_renewing(history, kind)
        return supplied

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        costs = {"cheap_cost": 200.0, "thorough_cost": 300.0, "preventive_cost": 400.0}
        return costs | {"cheap_renewal": 0.3, "thorough_renewal": 0.6}

    def problem(self, source: Source) -> SwitchProblem:
        """The solver's form of this model on `source`."""
        repairs = Repair(self.cheap_cost, self.cheap_renewal), Repair(self.thorough_cost, self.thorough_renewal)
        return SwitchProblem(ageing(_law_of_a_new_unit(source)), *repairs, self.preventive_cost)

    def solve(self, source: Source) -> ImperfectRepairResult:
        """Find the best two ages.

        Parameters
        ----------
        source : Law or Sample
            A new unit's law, with a hazard that rises, or lifetimes to fit a Weibull law to. On a history,
            given as `history.sample("ages")`, the law comes from Brown and Proschan's fit, which allows for the
            repairs that renewed a unit.

        Returns
        -------
        ImperfectRepairResult
        """
        problem = self.problem(source)
        law = problem.life.law
        if law.hazard_shape is HazardShape.CONSTANT:
            ages = Ages(math.inf if self.cheap_cost <= self.thorough_cost else 0.0, math.inf)
        else:
            ages = problem.best()
        return ImperfectRepairResult(self, law, problem.rate(ages), *ages, problem)

    def cost(self, source: Source, **policy: float) -> float:
        return self.problem(source).rate(Ages(*check_policy(self, policy)))


def _law_of_a_new_unit(source: Source) -> Law:
    """The lifetime law of a new unit: Brown and Proschan's fit on a history's ages, or else `wearing_law`.

    A plain fit to the ages of repaired units would assume that no repair renews one. A falling hazard in Brown and
    Proschan's fit is made constant.
    """
    source = check_source(source)
    sample = source.sample
    is_by_age = isinstance(sample, HistorySample) and sample.view == "ages" and holds_repaired_units(sample.history)
    if not is_by_age or isinstance(source, Exponential):
        return wearing_law(source)
    if isinstance(source, Law) and not isinstance(source, Weibull):
        raise InputError(f"What a repair does is fitted with a Weibull law, and not {source.title}.", "estimator")
    assert isinstance(sample, HistorySample)
    law = source if isinstance(source, NewUnitLaw) else new_unit_law(sample)
    return law if law.shape >= 1 else law.without_wear()


def _recorded_chances(law: NewUnitLaw) -> str:
    """A sentence that gives the chances of renewal fitted to the history, or says that it has too few data."""
    fit = law.effect_fit
    if fit.gaps.repeated_failures < FEWEST_REPEATED:
        return "The chances of renewal cannot be checked: hardly any unit in your history failed again after a job."
    if len(fit.effect) == 1:
        chances = f"{next(iter(fit.effect.values())):.0%}"
    else:
        chances = ", ".join(f"{chance:.0%} for “{kind[:40]}”" for kind, chance in fit.effect.items())
    return Sentence(f"In your history, the chance that a job renews the unit is about {chances}.", "repair-effect")


@remembered
def _mean_bill(history: History, kind: int) -> float | None:
    """The mean bill of the jobs, planned or not, of the kind `history.kinds[kind]`. None if none has a bill."""
    bills = np.zeros(0)
    for jobs in (history, history.planned):
        if jobs is not None and jobs.cost is not None:
            bills = np.append(bills, jobs.cost[(jobs.kind == kind) & ~np.isnan(jobs.cost)])
    return float(bills.mean()) if len(bills) else None


def _chance_of_renewing(history: History, kind: int) -> float:
    check_enough(history, lives_of(history))
    fit, name = renewal_fit(history), history.kinds[kind]
    if name not in fit.effect or not fit.gaps.followed_jobs[fit.gaps.kinds.index(name)]:
        raise InputError(f"Too few jobs of kind {name[:40]!r} are followed by more records to tell what one does.")
    return max(fit.effect[name], _LEAST_CHANCE)
