"""A history's headline: first the units and parts that take most, then ageing if the units' real ages are known."""

from ..analysis.breakdown import Measure
from ..analysis.history_summary import HistorySummary
from ..charts.breakdown import shortened
from ..recurrent.power_law import FEWEST_REPAIRS
from ..sentences import in_a_row
from ..units import Unit, count_of, format_number, format_share, rounded

WHOLE: dict[Measure, str] = {"spend": "the spending", "downtime": "the downtime", "repairs": "the repairs"}
_MOST_UNITS, _MOST_UNITS_DOWN, _MOST_PARTS = 3, 5, 3  # that are named
_LONGEST_NAME = 30  # characters
_LEAST_SHARE, _FEWEST_JOBS = 0.05, 5  # for a part to be named: one large bill makes no pattern
_LARGE_SHARE = 0.2
_MUCH_OF_A_PART = 1 / 3  # a single job with this share of the first part is pointed out
_FAR_MORE = 1.5  # times an equal share
_HINT = 0.1  # the p-value below which a growth that is not clear still gets a word


def headline(summary: HistorySummary) -> str:
    """Up to three sentences on a history: the units that stand out, the kinds of work that take most, and the trend."""
    if summary.history.repairs < FEWEST_REPAIRS:
        return f"With only {count_of(summary.history.repairs, 'repair')}, no trend can be told from chance."
    units, parts = _units_down_longest(summary) or _standouts(summary), _largest_parts(summary)
    trend = ageing_finding(summary) if summary.has_real_ages else _trend_over_time(summary)
    sentences = [units, parts, trend] if units else [parts, trend, _no_standout(summary)]
    return " ".join(filter(None, sentences)) or "Repairs show no clear trend over these records."


def _units_down_longest(summary: HistorySummary) -> str | None:
    """A sentence that names the units that were down longest, with their share of all downtime.

    None unless downtime is the summary's first measure, as it is without bills, and they have far more than an equal
    share.
    """
    downtime = summary.downtime
    count = min(_MOST_UNITS_DOWN, len(summary.history.names) // 4)
    if summary.measures[0] != "downtime" or downtime is None or not count or not downtime.down.any():
        return None
    worst = downtime.longest_down[:count]
    worst = worst[downtime.down[worst] > 0]
    share = downtime.down[worst].sum() / downtime.down.sum()
    if share < _FAR_MORE * len(worst) / len(summary.history.names):
        return None
    names = _units_named(summary, worst.tolist(), _MOST_UNITS_DOWN)
    return f"{names} {'loses' if len(worst) == 1 else 'lose'} most time: {format_share(share)} of the downtime."


def _standouts(summary: HistorySummary) -> str | None:
    units = summary.standouts
    if not len(units):
        return None
    names = _units_named(summary, units.tolist(), _MOST_UNITS)
    times = format_number(summary.taken[units].sum() / summary.unit_forecasts.usual[units].sum(), 2)
    verb, their = ("takes", "its") if len(units) == 1 else ("take", "their")
    return f"{names} {verb} {times} times {their} share of {'spending' if summary.has_bills else 'repairs'}."


def _no_standout(summary: HistorySummary) -> str | None:
    """The sentence that no unit stands out, naming the unit that took most if that is a fifth of the total or more.

    None with fewer than two units, or if nothing was spent or repaired.
    """
    taken = summary.taken
    if len(taken) < 2 or not taken.max() > 0:
        return None
    first = int(taken.argmax())
    if taken[first] < _LARGE_SHARE * taken.sum():
        return "No unit stands out."
    name, share = _units_named(summary, [first], 1), format_share(taken[first] / taken.sum())
    most = "has cost most" if summary.has_bills else "has had most repairs"
    return f"{name} {most} ({share}), but no unit in service stands out."


def _largest_parts(summary: HistorySummary) -> str | None:
    found, measure = summary.broken_down, summary.measures[0]
    if found.by == "unit" or not found.names:
        return None
    shares = found.shares(measure)
    least = max(_LEAST_SHARE, min(_FAR_MORE / len(shares), 2 / 3))
    is_notable = (shares >= least) & (shares < 1) & (found.jobs >= _FEWEST_JOBS)
    ranked = found.ranked(measure)
    notable = ranked[is_notable[ranked]].tolist()
    places = [place for place in notable if not found.is_in_nearly_every_job(place)][:_MOST_PARTS]
    if not places:
        return None
    (name, share), *rest = [
        (f"“{shortened(found.names[place], _LONGEST_NAME)}”", format_share(shares[place])) for place in places
    ]
    opening = f"Jobs that mention {name} take" if found.by == "word" else f"{name} takes"
    first = f"{opening} {share} of {WHOLE[measure]}"
    if found.largest_job is not None:
        in_one_job = found.largest_job[places[0]] / found.amounts[measure][places[0]]
        if in_one_job >= _MUCH_OF_A_PART:
            first += f" ({in_one_job:.0%} of that in one job)"
    return in_a_row([first, *(" ".join(pair) for pair in rest)]) + "."


def _trend_over_time(summary: HistorySummary) -> str | None:
    """A sentence on a clear trend in repairs within units' own records, or on those being too short. Otherwise None.

    It is for histories without real ages, where a trend across units means nothing.
    """
    if summary.assessment.is_too_short:
        return "These records are too short to show a trend."
    trend = summary.assessment.trend
    if not trend.clear or trend.across_units:
        return None
    return f"Repairs clearly get {'more frequent' if trend.rising else 'rarer'} over these records."


def ageing_text(summary: HistorySummary) -> str:
    """The caption of the pictures by age: the trend in repairs and bills, and whether units of one age differ.

    It opens with a warning if the units' real ages are unknown.
    """
    unknown = None if summary.has_real_ages else "Ages here count from each unit's first record."
    return " ".join(filter(None, (unknown, ageing_finding(summary), _spread_finding(summary))))


def ageing_finding(summary: HistorySummary) -> str:
    """A sentence on whether repairs get more frequent with age, whether bills grow, and how sure that is."""
    if summary.history.repairs < FEWEST_REPAIRS:
        return f"With only {count_of(summary.history.repairs, 'repair')}, no trend can be told from chance."
    if summary.assessment.is_too_short:
        return "These records are too short to show a trend with age."
    rate, bills = _rate_clause(summary), _bill_clause(summary)
    return f"{rate}, and {bills}." if bills else f"{rate}."


def _rate_clause(summary: HistorySummary) -> str:
    trend = summary.assessment.trend
    if summary.assessment.rate_rises and not trend.rising:
        return "Repairs clearly get more frequent in later life"
    if trend.across_units:
        return f"Older units clearly need repairs {'more' if trend.rising else 'less'} often than younger ones"
    if trend.clear:
        return f"Repairs clearly get {'more frequent' if trend.rising else 'rarer'} with age"
    if trend.leaning:
        return f"Repairs seem to get {'more frequent' if trend.leaning > 0 else 'rarer'} with age (it may be chance)"
    return "Repairs show no clear trend with age"


def _bill_clause(summary: HistorySummary) -> str | None:
    growth = summary.assessment.growth
    if growth is None:
        return None
    if not growth.clear:
        may_grow = growth.rate > 0 and growth.p_value < _HINT
        return "bills do not clearly grow (though they may)" if may_grow else "bills do not clearly grow"
    period = summary.year or summary.horizon
    _, *bounds = growth.yearly(period)
    low, high = (format_share(rounded(bound, 2)) for bound in sorted(map(abs, bounds)))
    pace = "a year" if summary.year else f"every {summary.units.format(period, Unit.TIME)}"
    return f"bills {'grow' if growth.rate > 0 else 'shrink'} by {low} to {high} {pace}"


def _spread_finding(summary: HistorySummary) -> str | None:
    """A sentence on whether units of one age differ in how often they fail, or None if that was not assessed."""
    found = summary.assessment.heterogeneity
    if found is None:
        return None
    if not found.clear:
        return "Units of one age fail about equally often."
    return f"Some units fail {'far ' if found.spread > 0.5 else ''}more often than others of their age."


def _units_named(summary: HistorySummary, units: list[int], most: int) -> str:
    """The names of the first `most` of `units` and a count of the rest, to open a sentence.

    "Unit" or "Units" goes before a name such as 12 or E, which would not be taken for one on its own.
    """
    names = [shortened(summary.history.names[unit], _LONGEST_NAME) for unit in units[:most]]
    listed = in_a_row([*names, f"{len(units) - most:,} more"] if len(units) > most else names)
    if len(names[0]) > 1 and names[0][0].isalpha():
        return listed
    return f"Unit {listed}" if len(units) == 1 else f"Units {listed}"
