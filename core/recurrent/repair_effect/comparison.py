"""What a repair does: five families of virtual-age model fitted to one history, and ranked by AICc."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from ...caching import cached_property
from ...data.history import History
from ...errors import InputError
from ...laws import Weibull
from ...sentences import options_of
from ...units import format_number
from .fits import CLEAR_WEAR, FAMILIES, FamilyFit, fit_family
from .gaps import NO_JOB
from .lives import Lives, check_enough, lives_of

if TYPE_CHECKING:
    import pandas as pd

_CLOSE = 4.0  # in AICc: a family this near the best cannot be ruled out
_BY_CHANCE = 0.05
# A first job this late, in failures expected of one unit and of all units by then, shows that records are missing.
_LATE_FOR_ONE, _LATE_FOR_ALL = 0.7, 9.0


@dataclass(frozen=True, eq=False)
class RepairEffect:
    """What a history shows of the effect of its jobs. `fit_repair_effect` makes one.

    Attributes
    ----------
    fits : dict
        Each family's `FamilyFit` by its name, the best first.
    history : History
    lives : Lives
        The part of the history that was fitted.
    """

    fits: dict[str, FamilyFit]
    history: History = field(repr=False)
    lives: Lives = field(repr=False)

    @property
    def best(self) -> FamilyFit:
        """The fit with the least AICc."""
        return next(iter(self.fits.values()))

    @property
    def law(self) -> Weibull:
        """The time to failure of a new unit, under the best fit. Any model can be solved on it."""
        return self.best.law

    @property
    def best_estimate(self) -> FamilyFit:
        """The best of the fits that estimate the effects, and do not take them to be 0 or 1."""
        return next(fit for fit in self.fits.values() if fit.family.effect is None)

    @property
    def rivals(self) -> list[FamilyFit]:
        """The other fits that the records cannot tell from the best (within 4 of its AICc), the better first."""
        return [fit for fit in self.fits.values() if fit is not self.best and fit.aicc - self.best.aicc < _CLOSE]

    @property
    def wear(self) -> int:
        """1 if the rate of failure clearly rises with virtual age, −1 if it clearly falls, and otherwise 0."""
        deviations = self.best.wear_deviations
        return int(np.sign(deviations)) if abs(deviations) > CLEAR_WEAR else 0

    @cached_property
    def kinds_differ(self) -> bool:
        """Whether a likelihood-ratio test rejects one effect for all kinds of job."""
        fit, gaps = self.best_estimate, self.lives.gaps
        if len(gaps.kinds) < 2:
            return False
        alike = dataclasses.replace(gaps, kind=np.where(gaps.kind == NO_JOB, NO_JOB, 0), kinds=gaps.kinds[:1])
        gain = fit.log_likelihood - fit_family(alike, fit.family).log_likelihood
        return bool(2 * gain > special.chdtri(len(gaps.kinds) - 1, _BY_CHANCE))

    def table(self) -> dict[str, list[Any]]:
        """Named columns, with a row for each family and kind of job."""
        rows = [
            {
                "family": name,
                "shape": fit.law.shape,
                "scale": fit.law.scale,
                "log_likelihood": fit.log_likelihood,
                "aicc": fit.aicc,
                "kind": kind,
                "effect": fit.effect[kind],
                "effect_low": low,
                "effect_high": high,
            }
            for name, fit in self.fits.items()
            for kind, (low, high) in fit.effect_interval.items()
        ]
        return {column: [row[column] for row in rows] for column in rows[0]}

    def to_frame(self) -> "pd.DataFrame":
        """The `table` as a pandas data frame."""
        import pandas as pd  # slow to import

        return pd.DataFrame(self.table())


def fit_repair_effect(
    history: History, renewing_value: str = "", progress: Callable[[float], None] | None = None
) -> RepairEffect:
    """Estimate how much younger each kind of job leaves a unit, from 0 (as bad as old) to 1 (as good as new).

    Five families are fitted by maximum likelihood, each with a Weibull law for a new unit: minimal repair, perfect
    repair, Kijima's types I and II, and Brown–Proschan imperfect repair. Only units watched from new are used.

    Parameters
    ----------
    history : History
        As `read_history` gives it. With `kind_column`, each kind of job has its own effect.
    renewing_value : str, optional
        A kind of job that is known to leave a unit as good as new. A unit whose early records are missing is then
        used from its first such job.
    progress : callable, optional
        Is told the share of the families that have been fitted.

    Returns
    -------
    RepairEffect
        With the `fits` by name, the `best` of them, a new unit's `law`, and `to_frame()`. Each fit has a `law`,
        `effect`, `effect_interval`, `log_likelihood` and `aicc`.

    Raises
    ------
    InputError
        If the records begin long after the units did, or too few failures follow a job.

    Examples
    --------
    One unit, whose failures come ever closer together:

    >>> ages = [100, 138, 170, 205, 222, 241, 268, 280, 297, 318, 327, 345]
    >>> history = History(names=("A",), start=[0], end=[350], unit=[0] * 12, age=ages)
    >>> found = fit_repair_effect(history)
    >>> found.best.family.name, round(found.best.effect["all"], 1)
    ('kijima-2', 0.2)
    """
    if not isinstance(history, History):
        raise InputError(f"A repair's effect is fitted to a History, not a {type(history).__name__}: see read_history.")
    lives = lives_of(history, renewing_value)
    try:
        check_enough(history, lives)
    except InputError as error:
        if renewing_value or not lives.unused:
            raise
        instead = "Or name a kind of job that leaves a unit as good as new."
        raise InputError(f"{error} {instead}", *options_of(str(error)), "renewing_value") from None
    fits = []
    for family in FAMILIES.values():
        fits.append(fit_family(lives.gaps, family))
        if progress:
            progress(len(fits) / len(FAMILIES))
    fits.sort(key=lambda fit: fit.aicc)
    check_ages_are_true(fits[0])
    return RepairEffect({fit.family.name: fit for fit in fits}, history, lives)


def check_ages_are_true(fit: FamilyFit) -> None:
    """Refuse records that claim to start with new units, but in which none fails until most should have."""
    gaps = fit.gaps
    earliest = float(gaps.end[gaps.failed].min())
    unbroken = np.minimum(gaps.end[gaps.is_first], earliest)
    expected = fit.law.cumulative_hazard(unbroken)
    if expected.mean() > _LATE_FOR_ONE and expected.sum() > _LATE_FOR_ALL:
        raise InputError(
            f"What a repair does cannot be told: no unit fails before an age of {format_number(earliest)}, though they "
            "fail far more often after that, so the records probably begin long after the units did. Add the earlier "
            "records, or give the age at which each unit's begin.",
            "entry_column",
        )
