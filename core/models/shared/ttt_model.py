"""Base classes of the models that a tangent to the total time on test (TTT) curve solves.

These are the repair-cost limit, the repair-time limit and age replacement. Each supplies the six coefficients of its
renewal-reward ratio (see `core.ttt.ratio`) and its sentences; solving and pricing are shared.
"""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...caching import cached_property
from ...errors import InputError
from ...laws import Law, Sample, Source, Spline
from ...parameters import Parameter
from ...ttt import Construction, Curve, Kind, Point, Ratio, Tangent, construct, curve_of, discounted_curve_of
from ...units import Units, rounded
from ..base import Model, Optima, Profile, Result, check_policy
from .sources import check_source


@dataclass(frozen=True, eq=False)
class TTTResult(Result):
    """A solved TTT model: the `limit` x, with its point on the curve, `p` = F(x) and the unscaled height `area`."""

    model: "TTTModel[Any]" = field(repr=False)
    limit: float
    p: float
    area: float = field(repr=False)
    curve: Curve = field(repr=False)

    @property
    def verdict(self) -> str:
        return str(self.model.verdict_of(self.limit))

    @property
    def policy(self) -> dict[str, float]:
        return {"limit": self.limit}

    @cached_property
    def construction(self) -> Construction:
        """The points and tangents that the scaled TTT plot shows for this result."""
        return construct(self.curve, self.model.ratio(), Point(self.p, self.area / self.curve.scale), self.cost)

    @property
    def points(self) -> dict[str, Point | None]:
        """The points B, Z, I and M of the graphical solution on the scaled TTT plot, by name.

        `core.ttt.construction` defines them. A point that is at infinity or does not apply is None.
        """
        return {name: point if point and point.finite else None for name, point in self.construction.points.items()}

    @property
    def unlimited_cost(self) -> float:
        """The cost with no limit: always repairing, or running to failure. NaN if the largest value is censored."""
        return float(self.model.ratio().at(self.curve.last)) if self.curve.complete else math.nan

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.source.notes
        if isinstance(self.source, Law) and self.source.mean == math.inf:
            scaled = f"This {self.source.title} distribution has an infinite mean, so the plot is scaled at its 99th"
            notes += (
                f"{scaled} percentile. The answer is exact for it, but rests on a tail that no data can confirm.",
            )
        return notes

    def limit_text(self, units: Units) -> str:
        """The limit with its unit, for a sentence, or "none" if it is infinite."""
        if self.limit == math.inf:
            return "none"
        # A limit on data is one of the recorded values, so it is shown as recorded unless that is very long.
        recorded = isinstance(self.source, Sample) and rounded(self.limit, 7) == self.limit
        unit = self.model.data_unit()
        return units.format(self.limit, unit, 7) if recorded else units.about(self.limit, unit)

    def under(self, **policy: float) -> Self:
        """The same result with another `limit` and its cost, which is NaN beyond the end of censored data."""
        limit = policy["limit"]
        last = self.curve.last.limit
        spot = self.curve.at(min(limit, last))
        cost = float(self.model.ratio().at(spot)) if limit <= last else math.nan
        return replace(self, cost=cost, limit=limit, p=float(spot.p), area=float(spot.area))

    def simplest(self) -> Self:
        return self.under(limit=math.inf)

    def setting_text(self, setting: Parameter, units: Units) -> str:
        return self.limit_text(units)

    @cached_property
    def tangent(self) -> Tangent | None:
        if self.model.discounting:
            return None
        margin = max(self.model.negligible_saving, self.curve.resolution)
        return Tangent(self.model.kind, self.model.ratio(), self.limit, margin, self.model.verdict_of)

    def outline(self) -> tuple[Floats, Floats]:
        points = self.curve.outline()
        return points.p, points.area / self.curve.scale

    def details(self) -> dict[str, Any]:
        return {"limit": self.limit, "p": self.p, "points": self.points}

    def profiles(self) -> tuple[Profile, ...]:
        limits = self.curve.outline().limit
        if isinstance(self.source, Sample) and len(self.source.table.ages) <= 20_000:
            # The cost jumps at each recorded value, and is at its highest just to one side of it.
            values = self.source.table.ages
            last = self.curve.last.limit
            beside = np.nextafter(values[1:], math.inf if self.model.kind is Kind.AGE else 0)
            limits = np.concatenate((values, beside[beside < last], [last]))
        grid = np.union1d(limits, [self.limit])
        return (Profile(self.model.policy_settings[0], self.limit, grid, self._costs, jagged=True),)

    def _costs(self, limits: Floats) -> Floats:
        costs: Floats = self.model.ratio().at(self.curve.at(limits))
        return costs

    def cost_under(self, source: Source) -> float:
        curve = self.model.curve(source)
        return float(self.model.ratio().at(curve.at(min(self.limit, curve.last.limit))))


T = TypeVar("T", bound=TTTResult, covariant=True)


@dataclass(frozen=True, kw_only=True)
class TTTModel(Model[T]):
    """Base class of the models with one limit, whose cost is a ratio of two affine functions of the TTT curve."""

    verdicts: ClassVar[tuple[str, str, str]]  # for a limit of 0, a finite one, and none
    negligible_saving: ClassVar[float] = 0.0
    result_type: ClassVar[type[TTTResult]]
    charts = "construction"
    resamples = 400
    least_saving = 0.005

    def verdict_of(self, limit: Any) -> Any:
        """The verdict, such as "always repair", for a limit or for each of an array of limits."""
        place = np.where(limit == math.inf, 2, np.where(limit > 0, 1, 0))
        return np.array(self.verdicts, dtype=object)[place]

    def solves_at_once(self, name: str) -> bool:
        return name in self.values()

    @property
    @abstractmethod
    def kind(self) -> Kind:
        """Which curve and which of its hulls the model is solved on."""

    @property
    @abstractmethod
    def share_label(self) -> str:
        """The title of the TTT plot's horizontal axis, such as "Share failed"."""

    @abstractmethod
    def _coefficients(self, *args: Any, **values: Any) -> Ratio:
        """Build a cycle's expected cost and length from the model's parameters, each a number or an array."""

    def ratio(self, changes: Mapping[str, Floats] | None = None) -> Ratio:
        """The coefficients of a cycle's expected cost and length.

        `changes` gives arrays of values, by name, that replace the model's parameters. Each coefficient is then an
        array of the same length.
        """
        if not changes:
            return self._own_ratio
        count = len(next(iter(changes.values())))
        fixed = {name: np.full(count, value) for name, value in self.values().items()}
        return self._coefficients(**(fixed | dict(changes)))

    @cached_property
    def _own_ratio(self) -> Ratio:
        return self._coefficients(**self.values())

    def curve(self, source: Source) -> Curve:
        """The TTT curve on which the model is solved, after checking that `source` suits the model."""
        source = check_source(source)
        if isinstance(source, Spline) and "spline" not in self.estimators:
            raise InputError("The spline estimator is for the two repair limits only.")
        return self.plain_curve(source)

    def plain_curve(self, source: Source) -> Curve:
        """The TTT curve of `source` with no check, so that interval-censored data are not replaced by a fit."""
        if self.discounting:
            return discounted_curve_of(source, self.discounting)
        return curve_of(source, self.kind)

    def solve(self, source: Source) -> T:
        """Find the limit with the least cost on `source`, which is a Sample, a distribution or an estimate."""
        source = check_source(source)
        curve = self.curve(source)
        spot, rate = curve.optimum(self.ratio(), self.negligible_saving)
        values = float(rate), float(spot.limit), float(spot.p), float(spot.area)
        return self.result_type(self, source, *values, curve)  # type: ignore[return-value]

    def cost(self, source: Source, **policy: float) -> float:
        (limit,) = check_policy(self, policy)
        curve = self.curve(source)
        if limit > curve.last.limit:
            raise InputError(
                f"The data end at {curve.last.limit:g} with the tail unseen, so fit a distribution to go further."
            )
        return float(self.ratio().at(curve.at(limit)))

    def solve_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        spot, rate = self.curve(source).optimum(self.ratio(changes), self.negligible_saving)
        return Optima({"limit": spot.limit}, rate, self.verdict_of(spot.limit))

    def cost_many(self, source: Source, changes: Mapping[str, Floats], settings: ArrayLike) -> Optima:
        curve = self.curve(source)
        rates = self.ratio(changes).at(curve.at(np.minimum(settings, curve.last.limit)))
        limits = np.broadcast_to(settings, rates.shape)
        return Optima({"limit": limits}, np.where(limits <= curve.last.limit, rates, np.nan), self.verdict_of(limits))

    def simple_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        return self.cost_many(source, changes, math.inf)
