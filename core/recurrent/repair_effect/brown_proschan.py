"""Brown–Proschan imperfect repair, where nobody recorded which jobs renewed the unit.

A job of effect e makes the unit as good as new with probability e, and otherwise leaves its age alone. The last job
that renewed is then the state of a hidden Markov model, and the forward algorithm gives the likelihood. Each earlier
job has a weight for being that one. For each gap:

1. multiply each weight by the gap's likelihood at the age that it implies,
2. add the logarithm of their sum to the log-likelihood, and divide them by the sum,
3. move the share e of every weight to a new one, at age 0.

The derivatives of the log weights are carried along, which gives the gradient. All units take each step together.

Two approximations keep the time linear in the jobs. A unit keeps only its 32 heaviest weights. And a life of hundreds
of jobs is cut into runs, each of which first replays the 60 jobs before it to learn its weights.

Brown and Proschan, "Imperfect repair", Journal of Applied Probability 20 (1983).
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...laws import Weibull
from .gaps import Gaps
from .kijima import KijimaTwo
from .likelihood import LOG_SHAPES, EffectLikelihood, VirtualAges
from .search import climb

_MOST_WEIGHTS = 32
_RUN, _REPLAYED = 200, 60  # gaps
_LOG_OF_ZERO = -700.0
_LARGEST_EXPONENT = 200.0


class _Step(NamedTuple):
    """The next gap of each run that has one. The runs are sorted by length, so those that go on come first."""

    rows: Integers
    length: Floats
    failed: Floats
    kind: Integers
    counts: Flags  # not where the gap is only replayed


class _Weights:
    """The chance of each earlier job being the last that renewed: a row for each such job, and a column for each run.

    `score` holds the derivatives of `log_weight`, with a layer for each coordinate of the point.
    """

    def __init__(self, age: Floats, point: Floats) -> None:
        self.shape, self.log_scale, self.effects = math.exp(point[0]), point[1], point[2:]
        self.age = age[None, :]
        self.log_age = np.log(self.age, out=np.full(self.age.shape, _LOG_OF_ZERO), where=self.age > 0)
        self.log_weight = np.zeros(self.age.shape)
        self.score = np.zeros((len(point), *self.age.shape))

    def pass_gap(self, length: Floats, failed: Floats) -> tuple[Floats, Floats]:
        """Update the weights for one gap of each run. Returns each gap's log-likelihood, and its gradient.

        `length` is the gap's duration, and `failed` is 1 if a failure ends it and otherwise 0.
        """
        self.age = self.age + length
        log_age = np.log(self.age)
        log_end_level = self.shape * (log_age - self.log_scale)  # log Λ(v + x)
        log_growth = self.shape * (log_age - self.log_age)
        end_level = np.exp(np.minimum(log_end_level, _LARGEST_EXPONENT))
        start_level = end_level * np.exp(-log_growth)
        surprise = failed - (end_level - start_level)  # failures seen, less failures expected
        self.log_age = log_age

        self.log_weight += failed * (math.log(self.shape) + log_end_level - log_age - 1) + surprise
        self.score[0] += failed + surprise * log_end_level - start_level * log_growth
        self.score[1] -= self.shape * surprise
        return self._normalise()

    def pass_job(self, kind: Integers) -> None:
        """Update the weights for one job in each run, which renews the unit with the chance of its kind's effect.

        `kind` holds the job's kind for each of the first runs. The runs after those have ended, and are dropped.
        """
        runs = np.arange(len(kind))
        self.age, self.log_age = self.age[:, : len(runs)], self.log_age[:, : len(runs)]
        self.log_weight, self.score = self.log_weight[:, : len(runs)], self.score[:, :, : len(runs)]
        if len(self.age) < _MOST_WEIGHTS:
            self._add_row()
            free = np.full(len(runs), len(self.age) - 1)
        else:
            free = self.log_weight.argmin(axis=0)
            self.log_weight[free, runs] = -math.inf
            self._normalise()

        effect = self.effects[kind]
        is_of_kind = kind == np.arange(len(self.effects))[:, None]
        self.log_weight += np.log1p(-effect)
        self.score[2:] -= (is_of_kind / (1 - effect))[:, None, :]
        self.age[free, runs], self.log_age[free, runs] = 0.0, _LOG_OF_ZERO
        self.log_weight[free, runs] = np.log(effect)
        self.score[:2, free, runs] = 0.0
        self.score[2:, free, runs] = is_of_kind / effect

    def _add_row(self) -> None:
        def extended(array: Floats) -> Floats:
            return np.concatenate((array, array[..., :1, :]), axis=-2)

        self.age, self.log_age = extended(self.age), extended(self.log_age)
        self.log_weight, self.score = extended(self.log_weight), extended(self.score)

    def _normalise(self) -> tuple[Floats, Floats]:
        """Make each run's weights add up to 1. Returns the logarithm of their former sum, and its gradient."""
        heaviest = self.log_weight.max(axis=0)
        self.log_weight -= heaviest
        weight = np.exp(self.log_weight)
        total = weight.sum(axis=0)
        log_total = np.log(total)
        gradient = np.einsum("cwr,wr->cr", self.score, weight) / total
        self.log_weight -= log_total
        self.score -= gradient[:, None, :]
        return heaviest + log_total, gradient


class BrownProschan(EffectLikelihood):
    """The likelihood of Brown and Proschan's model. A point is the log shape, the log scale and the effects."""

    effect_bounds = (1e-9, 1 - 1e-9)  # the weights are kept as logarithms
    starting_effects = (0.0, 0.03, 0.2, 0.5, 0.85, 1.0)

    def __init__(self, gaps: Gaps) -> None:
        super().__init__(gaps)
        typical = math.log(gaps.mean_time_to_failure)
        self.law_bounds = (LOG_SHAPES, (typical - 60, typical + 20))
        self._steps = _steps(gaps)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        value, gradient = 0.0, np.zeros(len(point))
        weights = _Weights(self.gaps.start[self._steps[0].rows], point)
        for number, step in enumerate(self._steps):
            if number:
                weights.pass_job(self._steps[number - 1].kind[: len(step.rows)])
            values, gradients = weights.pass_gap(step.length, step.failed)
            value += values.sum(where=step.counts)
            gradient += gradients.sum(axis=1, where=step.counts)
        return float(value), gradient

    def point(self, law: Weibull, effects: Floats) -> Floats:
        return np.append(np.log([law.shape, law.scale]), np.clip(effects, *self.effect_bounds))

    def law(self, point: Floats) -> Weibull:
        return Weibull.unchecked(math.exp(point[0]), math.exp(point[1]))

    def start(self, effects: Floats) -> Floats:
        """A point to climb from: these effects, and the law that best fits Kijima's type II with them held fixed.

        In that model a job takes off the same age on average.
        """
        kijima = KijimaTwo(self.gaps)
        peak = climb(kijima, kijima.start(effects), held=range(len(effects)))
        return self.point(kijima.law(peak.point), effects)

    def virtual_ages(self, point: Floats) -> VirtualAges:
        size = (len(self.gaps), min(len(self._steps), _MOST_WEIGHTS))
        found = VirtualAges(np.zeros(size), np.zeros(size))
        weights = _Weights(self.gaps.start[self._steps[0].rows], point)
        for number, step in enumerate(self._steps):
            if number:
                weights.pass_job(self._steps[number - 1].kind[: len(step.rows)])
            rows, count = step.rows[step.counts], len(weights.age)
            found.age[rows, :count] = weights.age.T[step.counts]
            found.chance[rows, :count] = np.exp(weights.log_weight.T[step.counts])
            weights.pass_gap(step.length, step.failed)
        return found


def _steps(gaps: Gaps) -> list[_Step]:
    """The gaps arranged in steps: the first gap of every run, then the second, and so on, the longest run first.

    A run is a unit's life or, of a long life, 200 gaps together with the 60 before them, which are only replayed.
    """
    rows = np.arange(len(gaps))
    place_in_life = rows - np.maximum.accumulate(np.where(gaps.is_first, rows, 0))
    first_counted = np.flatnonzero(place_in_life % _RUN == 0)
    first = np.where(gaps.is_first[first_counted], first_counted, first_counted - _REPLAYED)
    lengths = np.append(first_counted[1:], len(gaps)) - first
    longest_first = np.argsort(-lengths, kind="stable")
    first, first_counted, lengths = first[longest_first], first_counted[longest_first], lengths[longest_first]

    steps = []
    for number in range(lengths[0]):
        running = np.count_nonzero(lengths > number)
        rows = first[:running] + number
        failed = gaps.failed[rows].astype(float)
        steps.append(_Step(rows, gaps.length[rows], failed, gaps.kind[rows], rows >= first_counted[:running]))
    return steps
