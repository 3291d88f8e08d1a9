"""The total-time-on-test engine: curve, hull and tangent, shared by both repair limits and age replacement."""

from weakref import WeakKeyDictionary

from ..laws import Law, Source, Spline
from .construction import Construction, Point, Side, base_point, construct
from .curve import Curve, Kind, Tangent
from .law_curve import LawCurve
from .ratio import Affine, Ratio, Spot
from .table_curve import TableCurve

# A hull depends on the data alone, so it is kept for as long as they are.
_curves: WeakKeyDictionary[Source, dict[Kind, Curve]] = WeakKeyDictionary()


def curve_of(source: Source, kind: Kind) -> Curve:
    if isinstance(source, Law):
        return LawCurve(source, kind)
    known = _curves.setdefault(source, {})
    if kind not in known:
        if isinstance(source, Spline):
            from .spline_curve import SplineCurve  # scipy.interpolate is slow to import

            known[kind] = SplineCurve(source.sample.table, kind)
        else:
            known[kind] = TableCurve(source.table, kind)
    return known[kind]
