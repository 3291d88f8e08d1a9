"""The total time on test (TTT) method, which solves both repair limits and age replacement.

For a random cost, duration or lifetime X with the distribution function F and the mean m, the scaled TTT transform is
the curve of the points

    p = F(x),   φ = M(x) / m,   where M(x) = E min(X, x).

On data, F is the empirical or Kaplan–Meier estimate, and the curve is the scaled TTT plot. In all three models a
renewal cycle's expected cost and length are affine in (p, φ), and both are zero at one point, B. Every line through B
is then a line of equal cost per unit of time, and the optimum is where such a line last touches the curve.

`ratio` holds a model's coefficients, `curve` the convex hull and the search on it, and `construction` the points that
are drawn.

Source: Dohi, Kaio and Osaki, "A geometrical solution method for repair-limit replacement policies" (in Japanese), who
also describe Bergman's graphical method for age replacement.
"""

from ..caching import remembered
from ..laws import Law, Sample, Smoothed, Source, Spline
from .construction import Construction, Point, Side, construct
from .curve import Curve, Kind, Tangent
from .discounted import DiscountedLawCurve, DiscountedTableCurve
from .law_curve import LawCurve
from .ratio import Affine, Ratio, Spot
from .table_curve import TableCurve


def curve_of(source: Source, kind: Kind) -> Curve:
    """The TTT curve of a distribution, a Sample or an estimate."""
    return LawCurve(source, kind) if isinstance(source, Law) else _curve_of_data(source, kind)


@remembered
def _curve_of_data(source: Sample | Spline | Smoothed, kind: Kind) -> Curve:
    """The TTT curve of data or of an estimate. It is cached on the source, since no price affects its hull."""
    if isinstance(source, Spline):
        from .spline_curve import SplineCurve  # scipy.interpolate is slow to import

        return SplineCurve(source.sample.table, kind)
    return TableCurve(source.table, kind)


@remembered
def discounted_curve_of(source: Source, rate: float) -> Curve:
    """The TTT curve for age replacement at a continuous discount `rate` above 0. `source` may not be a spline."""
    if isinstance(source, Law):
        return DiscountedLawCurve(source, rate)
    assert not isinstance(source, Spline)
    return DiscountedTableCurve(source.table, rate)
