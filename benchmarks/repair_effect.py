"""What a repair does: the policy learnt from records, the effects' intervals, and the speed of the fits.

Every history is simulated from a known truth. Times are of the processor.
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core import History, ImperfectRepair, Weibull, advise
from core.recurrent.repair_effect import FAMILIES, fit_repair_effect
from core.recurrent.repair_effect.fits import fit_family
from core.recurrent.repair_effect.lives import lives_of
from core.samples.repair_effect import simulated_history

from .timing import Row, milliseconds

_UNITS, _REPAIRS_EACH = 40, 10
_POLICY_FLEETS, _INTERVAL_FLEETS = 100, 100


class _Truth(NamedTuple):
    name: str
    shape: float
    chances: tuple[float, float]  # that the cheap and the thorough repair renew
    costs: tuple[float, float, float]  # of those two, and of a replacement


_TRUTHS = (
    _Truth("the paper's example", 3, (1 / 3, 2 / 3), (200, 300, 400)),
    _Truth("slow wear", 2, (1 / 3, 2 / 3), (200, 300, 400)),
    _Truth("a patch or an overhaul", 2.5, (0.1, 0.8), (100, 400, 600)),
    _Truth("cheap replacement", 4, (0.2, 0.5), (200, 300, 300)),
    _Truth("repairs that hardly differ", 3, (0.4, 0.5), (200, 260, 450)),
)


def _fleet(
    family: str,
    shape: float,
    effects: dict[str, float],
    random: np.random.Generator,
    units: int = _UNITS,
    repairs_each: int = _REPAIRS_EACH,
    costs: dict[str, float] | None = None,
) -> History:
    """Units that are all watched up to the age by which they have that many repairs on average."""
    law, end = Weibull(shape, 1000), 1000.0
    while (pilot := simulated_history(family, law, effects, [end] * 40, random)).repairs < 40 * repairs_each:
        end *= 1.3
    end = float(np.sort(pilot.age)[40 * repairs_each - 1])
    return simulated_history(family, law, effects, [end] * units, random, costs)


def _policy(truth: _Truth) -> Row:
    """The chances, the repairs' costs and the law all come from the records."""
    random, law, kinds = np.random.default_rng(1), Weibull(truth.shape, 1000), ("cheap", "thorough")
    true = ImperfectRepair(
        cheap_cost=truth.costs[0],
        thorough_cost=truth.costs[1],
        preventive_cost=truth.costs[2],
        cheap_renewal=truth.chances[0],
        thorough_renewal=truth.chances[1],
    )
    chances, costs = dict(zip(kinds, truth.chances, strict=True)), dict(zip(kinds, truth.costs[:2], strict=True))
    least, excess = true.solve(law).cost, []
    for _ in range(_POLICY_FLEETS):
        history = _fleet("brown-proschan", truth.shape, chances, random, costs=costs)
        supplied: dict[str, Any] = ImperfectRepair.supplied_by(history, {f"{kind}_value": kind for kind in kinds})
        model = ImperfectRepair(**supplied, preventive_cost=truth.costs[2])
        policy = advise(model.solve(history.sample("ages"))).policy
        excess.append(true.cost(law, **policy) / least - 1)
    error = np.std(excess, ddof=1) / np.sqrt(len(excess))
    measured = f"{np.mean(excess):.2%} ± {error:.2%} on average, {np.max(excess):.1%} at worst"
    return f"Excess cost of the policy from 40 units: {truth.name}", "< 1.5% on average", measured


def _coverage(family: str, shape: float, effects: dict[str, float]) -> Row:
    random, held = np.random.default_rng(2), []
    for _ in range(_INTERVAL_FLEETS):
        gaps = lives_of(_fleet(family, shape, effects, random)).gaps
        intervals = fit_family(gaps, FAMILIES[family]).effect_interval
        held += [low <= effects[kind] <= high for kind, (low, high) in intervals.items()]
    truth = f"{family}, shape {shape:g}, effects {' and '.join(f'{effect:g}' for effect in effects.values())}"
    return f"90% intervals that hold the effect: {truth}", "85% to 95%", f"{np.mean(held):.1%} of {len(held)}"


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _against_surpyval(family: str, units: int) -> Row:
    """On three fleets. Its q is 1 − e, and may leave [0, 1]."""
    from surpyval.recurrent import GeneralizedRenewal

    random, ratios, gains, times = np.random.default_rng(3), [], [], []
    for effect in (0.2, 0.6, 0.9):
        history = _fleet(family, 2.5, {"all": effect}, random, units, 5000 // units)
        ages, owners = np.append(history.age, history.end), np.append(history.unit, np.arange(units))
        censored = np.arange(len(ages)) >= history.repairs
        start = time.process_time()
        theirs = GeneralizedRenewal.fit(ages, owners, censored * 1, kijima="i" if family == "kijima-1" else "ii")
        middle = time.process_time()
        ours = fit_family(lives_of(history).gaps, FAMILIES[family])
        times.append(time.process_time() - middle)
        ratios.append((middle - start) / times[-1])
        if 0 <= theirs.q <= 1:
            gains.append(ours.log_likelihood - theirs.log_likelihood)
    measured = (
        f"{min(ratios):.0f} to {max(ratios):.0f} times as fast ({milliseconds(1000 * max(times))} at most); "
        f"log-likelihood {min(gains):+.1e} to {max(gains):+.1e}"
    )
    return (
        f"A {family} fit of 5,000 repairs of {units} units, against SurPyval",
        "3 times as fast, never lower",
        measured,
    )


def _at_scale(units: int, repairs_each: int) -> Row:
    random, effects = np.random.default_rng(4), {"cheap": 1 / 3, "thorough": 2 / 3}
    history = _fleet("brown-proschan", 3, effects, random, units, repairs_each)
    seconds = _seconds(partial(fit_repair_effect, history))
    tracemalloc.start()
    fit_repair_effect(history.take_units(np.arange(units)))
    megabytes = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    target = "about 30 s" if units * repairs_each == 100_000 else ""
    work = f"All five families on {units * repairs_each:,} repairs of {units:,} units"
    return work, target, f"{seconds:.1f} s, {megabytes:,.0f} MB"


def policies() -> list[Row]:
    return [_policy(truth) for truth in _TRUTHS]


def intervals() -> list[Row]:
    return [
        _coverage("brown-proschan", 3, {"cheap": 0.33, "thorough": 0.67}),
        _coverage("brown-proschan", 2, {"cheap": 0.2, "thorough": 0.8}),
        _coverage("kijima-1", 2.5, {"cheap": 0.5, "thorough": 0.9}),
        _coverage("kijima-2", 2.5, {"cheap": 0.3, "thorough": 0.8}),
    ]


def speeds() -> list[Row]:
    rows = [_against_surpyval(family, units) for family in ("kijima-1", "kijima-2") for units in (500, 10)]
    return rows + [_at_scale(*size) for size in ((2500, 10), (10_000, 10), (40_000, 10), (100, 1000))]


def measure() -> list[Row]:
    return policies() + intervals() + speeds()
