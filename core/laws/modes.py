"""Failure-mode analysis: a Weibull law for each way of failing, and the competing-risks law of them all.

Each mode is fitted to every row, with failures by other modes taken as right-censored: such a unit survived this mode
for as long as it was seen. Fitting each mode to its own rows alone would lose that, and make every mode look too early.
The modes are taken to be independent, which lifetimes alone cannot test.

Source: Nelson, Applied Life Data Analysis (1982).
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Flags
from ..caching import cached_property, remembered
from ..cautions import Caution, Weight
from ..data.sample import Sample
from ..errors import InputError
from ..intake.messages import Quoted, listing, quote
from ..units import count_of
from .competing_risks import CompetingRisks
from .families import Exponential, Weibull
from .intervals import Bounded, parameter_intervals, percentile
from .law import Law, without_zeros
from .likelihood import Likelihood
from .plausible import plausible_laws
from .search import at_midpoints
from .wear import LEAST_WEAR, wear_score

if TYPE_CHECKING:
    import pandas as pd

FEWEST_FAILURES = 3  # of one mode; fewer cannot show its shape
MOST_MODES = 50
RARE_MODES = "(rare modes)"


class Pattern(StrEnum):
    """How a mode's hazard goes with age, as far as the data show."""

    WEAR_OUT = "wear-out"  # the shape's 90% interval lies above 1
    LIKELY_WEAR_OUT = "perhaps wear-out"  # it does not, but the mode passes the advice's test for wear-out
    RANDOM = "random"
    EARLY = "early failure"  # the interval lies below 1
    UNKNOWN = "taken as random"  # no shape could be fitted


@dataclass(frozen=True, eq=False)
class Mode:
    """One way of failing. `fit` is the life that the part would have if it could fail in no other way."""

    name: str
    sample: Sample  # every row, with failures by other modes censored
    fit: Weibull | Exponential  # exponential where the failures cannot show a shape

    @property
    def count(self) -> int:
        return self.sample.uncensored

    @property
    def has_shape(self) -> bool:
        return isinstance(self.fit, Weibull)

    @property
    def law(self) -> Weibull:
        return _as_weibull(self.fit)

    @property
    def wear_score(self) -> float:
        """The signed root of the likelihood ratio against a constant hazard."""
        return wear_score(self.sample) if self.has_shape else 0.0

    @cached_property
    def shape(self) -> Bounded:
        """The Weibull shape with its 90% bounds. If none could be fitted it is 1, bounded by 0 and infinity."""
        if not self.has_shape:
            return Bounded(1.0, 0.0, math.inf)
        low, high = parameter_intervals(self.fit, Likelihood.of(self.sample))["shape"]
        return Bounded(self.law.shape, low, high)

    @cached_property
    def b10(self) -> Bounded:
        """The age by which 10% would fail by this mode alone, with its 90% bounds."""
        return percentile(self.fit, Likelihood.of(self.sample), 0.1)

    @property
    def pattern(self) -> Pattern:
        if not self.has_shape:
            return Pattern.UNKNOWN
        if self.shape.low > 1:
            return Pattern.WEAR_OUT
        if self.wear_score > LEAST_WEAR:
            return Pattern.LIKELY_WEAR_OUT
        if self.shape.high < 1:
            return Pattern.EARLY
        return Pattern.RANDOM


@dataclass(frozen=True, eq=False)
class ModesFit:
    """The fit of each failure mode, the commonest first, and in `law` the life under all of them."""

    sample: Sample
    modes: dict[str, Mode]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        fits = "; ".join(f"{name}: {mode.law}" for name, mode in self.modes.items())
        return f"ModesFit({fits})"

    @cached_property
    def law(self) -> "ModesLaw":
        """The part's life, for any model to be solved on."""
        return ModesLaw(tuple(mode.law for mode in self.modes.values()), sample=self.sample, notes=self.notes)

    @remembered
    def mean_without(self, name: str) -> float:
        """The mean life if that mode were designed out. It is infinite if no other mode is left."""
        if name not in self.modes:
            raise InputError(f"There is no mode {quote(name)}. The modes are {listing(list(self.modes))}.")
        others = tuple(mode.law for mode in self.modes.values() if mode.name != name)
        if not others:
            return math.inf
        return CompetingRisks(others).mean

    def records(self) -> dict[str, dict[str, Any]]:
        """For each mode, the figures that the data frame and the command's JSON hold."""
        return {
            name: {
                "count": mode.count,
                "pattern": mode.pattern.value,
                "shape": mode.law.shape,
                "shape_low": mode.shape.low,
                "shape_high": mode.shape.high,
                "scale": mode.law.scale,
                "b10": mode.b10.estimate,
                "b10_low": mode.b10.low,
                "b10_high": mode.b10.high,
                "mean_without": self.mean_without(name),
            }
            for name, mode in self.modes.items()
        }

    def to_frame(self) -> "pd.DataFrame":
        """A row for each mode: its `count`, `pattern`, `shape`, `scale`, `b10` and `mean_without`, with 90% bounds."""
        import pandas as pd

        return pd.DataFrame.from_dict(self.records(), orient="index").rename_axis("mode")


@dataclass(frozen=True)
class ModesLaw(CompetingRisks):
    """Competing risks that were fitted to a sample, and so can be tested and fitted again."""

    @property
    def fit_of_modes(self) -> ModesFit:
        assert self.sample is not None
        return fit_modes(self.sample)

    @property
    def wear_score(self) -> float:
        """The highest wear score of any mode, in standard deviations. Above 0 that mode's hazard rises with age.

        Modes are tested apart, since random failures would hide wear-out from a pooled test.
        """
        return max(mode.wear_score for mode in self.fit_of_modes.modes.values())

    def without_wear(self) -> Law:
        """The same modes, each with a constant hazard."""
        constant = (Exponential.likeliest(mode.sample) for mode in self.fit_of_modes.modes.values())
        return replace(self, modes=tuple(map(_as_weibull, constant)))

    def never_falling(self) -> Law:
        """The law for a model that needs a hazard which never falls: each falling mode is refitted as constant."""
        laws, changed = [], []
        for law, mode in zip(self.modes, self.fit_of_modes.modes.values(), strict=True):
            if law.shape < 1:
                law = _as_weibull(Exponential.likeliest(mode.sample))
                changed.append(mode.name)
            laws.append(law)
        if not changed:
            return self
        caution = Caution(
            "This model needs a failure rate that never falls, so the falling rate of {modes} is taken as constant. "
            "That makes older units look worse than they are.",
            "age-replacement",
            code="falling-mode",
            weight=Weight.ASSUMPTION,
            modes=listing(changed),
        )
        return replace(self, modes=tuple(laws), notes=(*self.notes, caution))

    def refitted(self, sample: Sample) -> Law:
        """The fit by mode to other rows, such as a resample."""
        return fit_modes(sample).law

    def plausible(self, count: int, random: np.random.Generator) -> list[Law]:
        """`count` competing-risks laws, drawn in proportion to their likelihood.

        The likelihood is a product over the modes, so each mode is drawn apart.
        """
        draws = []
        for mode in self.fit_of_modes.modes.values():
            laws = plausible_laws(type(mode.fit), mode.sample, count, random)
            draws.append([_as_weibull(laws[place]) for place in random.permutation(count)])
        return [CompetingRisks(modes) for modes in zip(*draws, strict=True)]


def fit_modes(sample: Sample) -> ModesFit:
    """Fit a Weibull law to each failure mode, with the other modes as censored (competing risks).

    One pooled fit can miss wear-out that random failures hide. A mode with under three failures is pooled with the
    other rare ones, and `notes` names them.

    Parameters
    ----------
    sample : Sample
        Lifetimes that know their modes: ``Sample(ages, modes=[...])`` with None for a unit still running, or
        ``read_sample(file, "lifetime", mode_column=...)``.

    Returns
    -------
    ModesFit
        ``law`` is the life under all modes together, which any model on lifetimes can be solved on.
        ``to_frame()`` has a row for each mode, with its count, shape, B10 life and 90% bounds.
        ``mean_without(name)`` is the mean life if that mode were designed out.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Sample, fit_modes
    >>> ages = [4, 15, 38, 90, 170, 210, 240, 255, 280, 300]
    >>> fit = fit_modes(Sample(ages, modes=["surge"] * 5 + ["wear"] * 4 + [None]))
    >>> fit.to_frame()["pattern"].to_dict()
    {'surge': 'random', 'wear': 'wear-out'}
    >>> round(AgeReplacement(preventive_cost=1, failure_cost=5).solve(fit.law).limit)
    205
    """
    if not isinstance(sample, Sample) or sample.modes is None:
        raise InputError("A fit by failure mode needs a Sample that has each failure's mode.", "mode_column")
    return _fit_modes(sample)


@remembered
def _fit_modes(sample: Sample) -> ModesFit:
    positive, zero_notes = without_zeros(sample)
    rows_by_mode, pooling_notes = _rows_by_mode(positive)
    notes = [*pooling_notes, *zero_notes]
    modes = {}
    for name, rows in rows_by_mode.items():
        alone = _failing_only_at(positive, rows)
        fit, caution = _fit_one(name, alone)
        modes[name] = Mode(name, alone, fit)
        if caution:
            notes.append(caution)
    if positive.upper is not None and len(modes) > 1:
        notes.append(
            "A unit found failed by one mode is taken to have survived the others to the middle of its interval."
        )
    return ModesFit(sample, modes, tuple(notes))


def _rows_by_mode(sample: Sample) -> tuple[dict[str, Flags], tuple[str, ...]]:
    """The failures of each mode, the commonest first and the rare ones pooled, and a note that names those."""
    assert sample.modes is not None
    names, codes, failed = sample.modes.names, sample.modes.codes, sample.finished
    counts = np.bincount(codes[failed], sample.weights[failed], len(names))
    seen = sorted(np.flatnonzero(counts), key=lambda code: (-counts[code], names[code]))
    common = [code for code in seen if counts[code] >= FEWEST_FAILURES]
    rare = seen[len(common) :]
    if len(common) > MOST_MODES:
        raise InputError(
            f"There are {len(common):,} failure modes, and the most is {MOST_MODES}. Choose broader kinds.",
            "mode_column",
        )
    if len(rare) < 2:
        return {names[code]: codes == code for code in seen}, ()
    rows = {names[code]: codes == code for code in common}
    rows[RARE_MODES] = np.isin(codes, rare)
    pooled = listing([names[code] for code in rare])
    return rows, (f"These modes have under {FEWEST_FAILURES} failures each, and are fitted as one: {pooled}.",)


def _failing_only_at(sample: Sample, rows: Flags) -> Sample:
    """The sample as one mode sees it: `rows` are its failures, and every other row is censored."""
    ages = np.where(rows, sample.values, at_midpoints(sample).values)
    upper = None if sample.upper is None else np.where(rows, sample.upper, math.inf)
    return Sample(ages, rows, sample.entry, count=sample.count, upper=upper)


def _fit_one(name: str, sample: Sample) -> tuple[Weibull | Exponential, Caution | None]:
    """A Weibull law or, with a caution that says why, a constant hazard."""
    cause = f"It has only {count_of(sample.uncensored, 'failure')}."
    if sample.uncensored >= FEWEST_FAILURES:
        try:
            return Weibull.fitted(sample), None
        except InputError as error:
            cause = str(error)
    try:
        constant = Exponential.fitted(sample)
    except InputError as error:
        raise InputError(f"The mode {quote(name)} cannot be fitted. {error}", "mode_column") from None
    caution = Caution(
        "The mode {mode} is taken as random, since the data cannot show whether it wears out. {cause}",
        code="mode-without-shape",
        weight=Weight.ASSUMPTION,
        mode=Quoted(name),
        cause=cause,
    )
    return constant, caution


def _as_weibull(law: Law) -> Weibull:
    """An exponential law is the Weibull law of shape 1."""
    return law if isinstance(law, Weibull) else Weibull.unchecked(1.0, law.mean)
