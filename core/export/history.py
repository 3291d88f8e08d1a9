"""The summary of a history as figures, notes, tables and JSON, shared by its page, its command and its report."""

from typing import Any

import numpy as np

from ..analysis.history_summary import HistorySummary
from ..analysis.jobs import times_down
from ..arrays import Integers, listed
from ..cautions import Caution, Weight
from ..data.dataset import Dataset
from ..recurrent import Score, Total, blind_spots, doubts, mean_cumulative
from ..recurrent.trend import laplace
from ..sentences import Sentence
from ..units import Unit, Units, count_of, format_number, format_share, rounded
from .answer import strict
from .breakdown import breakdown_table, downtime_table, in_digits, repeat_window
from .history_headline import headline
from .summaries import Rows

METHOD = (
    "A unit stands out if it took at least half as much again as like units of its age, and chance would single out "
    "any unit so clearly less than one time in twenty. One large bill is not enough.",
    "Availability is 1 less the time down over the time watched. The time between repairs (MTBF) and the repair time "
    "(MTTR) are means. Planned jobs count in spending and in downtime, but they are no repairs.",
    "In the pictures by age, each point is what an average unit needed at that age. Its range comes from the "
    "differences between units.",
    "The curves are a power law (the Crow–AMSAA NHPP) that bends where the records clearly ask for it. The forecast "
    "and the fleet plan use the same curves.",
    "The trend is Laplace's statistic, judged by its spread between units. It is called clear where chance alone "
    "would give it less than one time in twenty.",
    "Units of different ages in one year tell wear from rising prices. The growth of bills is that from wear alone, "
    "as a 90% interval.",
    "The forecast multiplies the curve by each unit's own factor (its frailty). Recent repairs count more than old "
    "ones: it blends several half-lives, weighted by how well each predicted your past repairs.",
    "The forecast's 90% range allows for chance, for heavy bills, for the error in the curves and in the factors, and "
    "for the fleet's past swings. It cannot foresee a change in use or in the fleet.",
)
_CLEARLY_WORSE = 1.1  # times the error of the naive forecast
_MANY_UNKNOWN = 0.1  # the share of jobs without a downtime that is worth a caution


def period_name(summary: HistorySummary) -> str:
    """The forecast's horizon, to follow "next" or "last"."""
    if summary.horizon == summary.year:
        return "year"
    return summary.units.format(summary.horizon, Unit.TIME)


def source_text(data: Dataset) -> str:
    """Where the records came from, with any filter, and what was read."""
    source = f"From {data.name or 'the records'}"
    if data.filter:
        source += f", where {data.filter}"
    return f"{source}: {data.summary}." if data.summary else f"{source}."


def figures(summary: HistorySummary) -> list[tuple[str, str]]:
    """The few numbers under the headline, each with its label."""
    history, units = summary.history, summary.units
    shown = []
    if history.mean_life:
        label = "Time between repairs (MTBF)" if summary.downtime else "Time between repairs"
        shown.append((label, units.about(history.mean_life, Unit.TIME)))
    if history.mean_downtime is not None:
        down_units, scale = summary.downtime_units
        shown.append(("Repair time (MTTR)", down_units.about(scale * history.mean_downtime, Unit.TIME)))
    if summary.downtime:
        shown.append(("Availability", _availability(summary.downtime.fleet_availability)))
    if summary.has_bills:
        shown.append(("Spending per unit", units.about(history.spend_rate or 0, Unit.MONEY_PER_TIME)))
    if history.planned:
        shown.append(("Planned jobs", _planned(summary)))
    repeats = summary.repeats_within_a_day or summary.repeats
    if repeats and repeats.exceeds_chance:
        shares = f"{format_share(repeats.share)} (by chance {format_share(repeats.by_chance)})"
        shown.append((f"Repeats within {repeat_window(summary, repeats)}", shares))
    if len(summary.in_service):
        ahead = f"next {period_name(summary)}"
        shown.append((f"Repairs, {ahead} (90% range)", _with_range(summary.next_repairs, units, Unit.NUMBER)))
        if summary.next_spend:
            shown.append((f"Spending, {ahead}", _with_range(summary.next_spend, units, Unit.MONEY)))
    return shown


def _availability(share: float) -> str:
    """The share as a percentage with a decimal, since 95% and 95.4% are a tenth of the downtime apart."""
    return format_share(share) if share > 0.999 else f"{share:.1%}"


def _planned(summary: HistorySummary) -> str:
    planned, spent = summary.history.planned, summary.broken_down.totals.get("spend")
    assert planned
    if planned.cost is None or not spent:
        return f"{len(planned):,}"
    return f"{len(planned):,} ({format_share(np.nansum(planned.cost) / spent)} of spending)"


def _with_range(total: Total, units: Units, unit: Unit) -> str:
    digits = _digits_for(total)
    return f"{units.format(rounded(total.mean, digits), unit)} ({_range(total, units, unit, digits)})"


def _range(total: Total, units: Units, unit: Unit, digits: int) -> str:
    low, high = (units.format(rounded(end, digits), unit) for end in total.interval)
    return f"{low} to {high}"


def _digits_for(total: Total) -> int:
    """The significant digits in which to show a total: 2, or 3 if its range is so narrow that 2 would blur it."""
    low, high = total.interval
    return 3 if high - low < total.mean / 4 else 2


def backtest_text(summary: HistorySummary) -> str:
    """The sentence that introduces `backtest_rows`, or says why the forecast could not be tested."""
    test, period = summary.backtest, period_name(summary)
    if test is None:
        return f"The forecast could not be tested: too few units were watched for the last {period} and as long before."
    return f"The same forecast, made for the last {period} of {count_of(len(test.repairs.actual), 'unit')}:"


def backtest_rows(summary: HistorySummary) -> Rows:
    """Four rows on the last period: what came, the forecast, its 90% range, and "the same as the period before".

    The columns are the repairs, any spending, and each forecast's miss by unit. Empty if there is no backtest.
    """
    test, units = summary.backtest, summary.units
    if test is None:
        return []
    period = period_name(summary)
    came, forecast, naive = {"": "What came"}, {"": "This forecast"}, {"": f"Same as the {period} before"}
    interval = {"": "Its 90% range"}
    for name, score, unit in (("Repairs", test.repairs, Unit.NUMBER), ("Spending", test.spend, Unit.MONEY)):
        if score is None:
            continue
        for row, by_unit in ((came, score.actual), (forecast, score.forecast), (naive, score.before)):
            row[name] = format_number(by_unit.sum(), 3) if unit is Unit.NUMBER else units.about(by_unit.sum(), unit)
        interval[name] = _range(score.total, units, unit, 3) + ("" if score.held else " (missed)")
        miss = f"{name}: miss by unit"
        came[miss] = interval[miss] = ""
        forecast[miss] = units.format(rounded(score.error, 2), unit)
        naive[miss] = units.format(rounded(score.naive_error, 2), unit)
    return [came, forecast, interval, naive]


def notes(summary: HistorySummary) -> tuple[str, ...]:
    """Every caution and note on the history. Those on the file's reading come first, as they may explain the rest."""
    history, assessment = summary.history, summary.assessment
    found: list[str] = [*summary.data.notes, *doubts(history, ("fitted ageing",))]
    found += [spot.text for spot in blind_spots(history)]
    found += _forecast_notes(summary)
    found += _downtime_notes(summary)
    if inflation := assessment.bills.inflation:
        is_clear = abs(inflation) > 2 * assessment.bills.inflation_error
        pace = f"have changed by {np.expm1(inflation):+.0%} a year" if is_clear else "show no clear trend"
        found.append(Sentence(f"Bills are fitted at today's prices. In these records, prices {pace}.", "inflation"))
    if assessment.heterogeneity and assessment.heterogeneity.clear and not summary.data.groups:
        found.append(Sentence("Comparing a unit with its peers means something only if they do like work.", "group"))
    if assessment.power_law is None:
        found.append("No power law fits these repairs.")
    return tuple(found)


def _forecast_notes(summary: HistorySummary) -> list[str]:
    history, test = summary.history, summary.backtest
    found: list[str] = []
    if summary.year is None:
        text = f"The length of a year is not known, so the forecast is for the next {period_name(summary)}"
        found.append(Sentence(f"{text} and no yearly growth is given.", "units_per_year"))
    longest = float((history.end - history.start).max())
    if summary.horizon > longest:
        found.append(
            Caution(
                "The forecast looks further ahead than any unit was watched.",
                "forecast",
                code="forecast-past-records",
                weight=Weight.ASSUMPTION,
                horizon=summary.horizon,
                longest_window=longest,
            )
        )
    if test and test.repairs.error > _CLEARLY_WORSE * test.repairs.naive_error > 0:
        found.append(
            Caution(
                'On your own past, this forecast did worse than "the same as before".',
                code="forecast-worse-than-naive",
                weight=Weight.ASSUMPTION,
                error=test.repairs.error,
                naive_error=test.repairs.naive_error,
            )
        )
    return found


def _downtime_notes(summary: HistorySummary) -> list[str]:
    downtimes = times_down(summary.jobs)
    if downtimes is None or np.isnan(downtimes).mean() < _MANY_UNKNOWN:
        return []
    caution = Caution(
        "Downtime is not known for {unknown:,} of {jobs:,} jobs. They count as none, so availability may be too high.",
        code="unknown-downtimes",
        unknown=int(np.isnan(downtimes).sum()),
        jobs=len(downtimes),
    )
    return [caution]


def unit_table(summary: HistorySummary) -> dict[str, list[Any]]:
    """Columns, named as in the JSON, of each in-service unit's age, past and expected repairs and spending.

    They include its factor against its peers and, where known, its group and its downtime figures.
    """
    history, forecasts, serving = summary.history, summary.unit_forecasts, summary.in_service
    table: dict[str, list[Any]] = {"unit": [history.names[unit] for unit in serving.tolist()]}
    groups = summary.data.groups
    if groups and not groups.of_repairs:
        table["group"] = [groups.names[code] for code in groups.codes[serving].tolist()]
    table["age"] = listed(history.end[serving])
    table["repairs"] = listed(forecasts.repairs[serving].astype(int))
    for name in ("spend", "factor", "expected_repairs", "expected_spend"):
        table[name] = listed(getattr(forecasts, name)[serving])
    for name, column in downtime_table(summary).items():
        table[name] = listed(column[serving])
    return table


def unit_columns(summary: HistorySummary, units: Integers) -> dict[str, Any]:
    """Columns for people on the units at the indices `units`: age, past and expected repairs and spending.

    Each unit is also compared with its peers. Numbers are rounded but stay numbers, so that a page can sort by them.
    """
    history, forecasts, label = summary.history, summary.unit_forecasts, summary.units.label
    columns = {
        "Unit": [history.names[unit] for unit in units.tolist()],
        label("Age", Unit.TIME): in_digits(history.end[units], 3),
        "Repairs": forecasts.repairs[units].astype(int),
    }
    if summary.has_bills:
        columns[label("Spent", Unit.MONEY)] = in_digits(forecasts.spend[units], 4)
    columns["Usual for its ages"] = in_digits(forecasts.usual[units], 3)
    columns["Repairs against peers"] = forecasts.factor[units].round(2)
    columns["Repairs ahead"] = in_digits(forecasts.expected_repairs[units], 2)
    if summary.has_bills:
        columns[label("Spending ahead", Unit.MONEY)] = in_digits(forecasts.expected_spend[units], 2)
    return columns


def group_rows(summary: HistorySummary) -> Rows:
    """A row for each group, with its own headline and its own values of the figures that are shown for the fleet."""
    labels = [label for label, _ in figures(summary)]
    rows: Rows = []
    for name, group in summary.groups.items():
        own = dict(figures(group))
        rows.append({"Group": name, **{label: own.get(label, "") for label in labels}, "Finding": headline(group)})
    return rows


def content(summary: HistorySummary) -> dict[str, Any]:
    """The JSON answer of the `history` command."""
    history, downtime, repeats = summary.history, summary.downtime, summary.repeats
    fields = {
        "headline": headline(summary),
        "assets": len(history.names),
        "repairs": history.repairs,
        "planned": len(history.planned) if history.planned else 0,
        "exposure": history.exposure,
        "mean_life": history.mean_life,
        "mean_downtime": history.mean_downtime,
        "availability": downtime and downtime.fleet_availability,
        "repeat_share": repeats and repeats.share,
        "repeat_share_by_chance": repeats and repeats.by_chance,
        "spend_rate": history.spend_rate,
        "as_of": history.as_of and history.as_of.isoformat(),
        **_ageing_fields(summary),
        **_forecast_fields(summary),
        "notes": notes(summary),
    }
    answer: dict[str, Any] = strict(fields)
    answer["units"] = _by_first_column(unit_table(summary))
    if summary.breakdown:
        answer["breakdown"] = _by_first_column(breakdown_table(summary))
    if summary.groups:
        answer["groups"] = {name: content(group) for name, group in summary.groups.items()}
    return answer


def _ageing_fields(summary: HistorySummary) -> dict[str, Any]:
    history, assessment, year = summary.history, summary.assessment, summary.year
    repairs = mean_cumulative(history)
    spend = mean_cumulative(history, spending=True).mean if history.has_bills else np.full(len(repairs.age), np.nan)
    steady = assessment.steady_growth.yearly(year) if assessment.steady_growth and year else None
    return {
        "mcf": np.column_stack([repairs.age, repairs.mean, spend]),
        "laplace": laplace(history),
        "trend": {1: "rising", -1: "falling", 0: None}[assessment.trend.direction],
        "power_law": assessment.power_law and assessment.power_law.values(),
        "cost_growth": steady and steady[0],
        "cost_growth_interval": steady and steady[1:],
        "real_cost_growth": assessment.growth.yearly(year)[0] if assessment.growth and year else None,
        "unit_spread": assessment.heterogeneity and assessment.heterogeneity.spread,
    }


def _forecast_fields(summary: HistorySummary) -> dict[str, Any]:
    repairs, spend, test = summary.next_repairs, summary.next_spend, summary.backtest
    return {
        "forecast": summary.horizon,
        "next_period": {"repairs": [repairs.mean, *repairs.interval], "spend": spend and [spend.mean, *spend.interval]},
        "backtest": test and _scored(test.repairs) | {"spend": test.spend and _scored(test.spend)},
    }


def _scored(score: Score) -> dict[str, Any]:
    return {
        "units": len(score.actual),
        "actual": score.actual.sum(),
        "forecast": score.forecast.sum(),
        "interval": score.total.interval,
        "naive": score.before.sum(),
        "error": score.error,
        "naive_error": score.naive_error,
    }


def _by_first_column(table: dict[str, list[Any]]) -> dict[str, dict[str, Any]]:
    """A table's rows as JSON objects, each under the name in its first column."""
    headings = list(table)[1:]
    return {name: dict(zip(headings, row, strict=True)) for name, *row in zip(*table.values(), strict=True)}
