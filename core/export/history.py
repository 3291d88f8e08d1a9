"""The review of a history in words, rows and JSON, shared by its page, its command and reports."""

from typing import Any

import numpy as np

from ..analysis.history_summary import HistorySummary
from ..arrays import Integers, listed
from ..cautions import Caution, Weight
from ..recurrent import Score, blind_spots, doubts, mean_cumulative
from ..recurrent.power_law import FEWEST_REPAIRS
from ..recurrent.trend import laplace
from ..sentences import Sentence
from ..units import Unit, count_of, format_number, format_share, rounded
from .answer import strict
from .summaries import Rows

_HINT = 0.1  # the chance below which a growth that is not clear still gets a word


def headline(review: HistorySummary) -> str:
    """Whether repairs get more frequent, whether bills grow, how sure that is, and whether units differ."""
    if review.history.repairs < FEWEST_REPAIRS:
        return f"With only {count_of(review.history.repairs, 'repair')}, no trend can be told from chance."
    if review.assessment.is_too_short:
        return "These records are too short to show a trend with age."
    *first, last = filter(None, (_rate_clause(review), _bill_clause(review), _unit_clause(review)))
    sentence = f"{', '.join(first)}, and {last}" if first else last
    return f"{sentence[0].upper()}{sentence[1:]}."


def _rate_clause(review: HistorySummary) -> str:
    found = review.assessment.trend
    if review.assessment.rate_rises and not found.rising:
        return "repairs clearly get more frequent in later life"
    if found.across_units:
        return f"older units clearly need repairs {'more' if found.rising else 'less'} often than younger ones"
    if found.clear:
        return f"repairs clearly get {'more frequent' if found.rising else 'rarer'} with age"
    if found.leaning:
        return f"repairs seem to get {'more frequent' if found.leaning > 0 else 'rarer'} with age (it may be chance)"
    return "repairs show no clear trend with age"


def _bill_clause(review: HistorySummary) -> str | None:
    growth = review.assessment.growth
    if growth is None:
        return None
    verb = "grow" if growth.rate > 0 else "shrink"
    if not growth.clear:
        may_grow = growth.rate > 0 and growth.p_value < _HINT
        return "bills do not clearly grow (though they may)" if may_grow else "bills do not clearly grow"
    stretch = review.year or review.horizon
    bounds = map(abs, growth.yearly(stretch)[1:])
    low, high = (format_share(rounded(bound, 2)) for bound in sorted(bounds))
    pace = "a year" if review.year else f"every {review.units.format(stretch, Unit.TIME)}"
    return f"bills {verb} by {low} to {high} {pace}"


def _unit_clause(review: HistorySummary) -> str | None:
    found = review.assessment.heterogeneity
    if found is None:
        return None
    if not found.clear:
        return "units of one age fail about equally often"
    return f"some units fail {'far ' if found.spread > 0.5 else ''}more often than others"


def stretch_name(review: HistorySummary) -> str:
    return "year" if review.horizon == review.year else review.units.format(review.horizon, Unit.TIME)


def figures(review: HistorySummary) -> list[tuple[str, str]]:
    history, units, serving = review.history, review.units, review.in_service
    shown = []
    if history.mean_life:
        shown.append(("Time between repairs", units.about(history.mean_life, Unit.TIME)))
    if history.has_bills:
        shown.append(("Spending per unit", units.about(history.spend_rate or 0, Unit.MONEY_PER_TIME)))
    shown.append(("Units in service", f"{len(serving):,} of {len(history.names):,}"))
    if len(serving):
        ahead, repairs = f"next {stretch_name(review)}", review.outlook.expected_repairs[serving].sum()
        shown.append((f"Repairs, {ahead}", f"about {format_number(rounded(repairs, 2))}"))
        if history.has_bills:
            spend = rounded(review.outlook.expected_spend[serving].sum(), 2)
            shown.append((f"Spending, {ahead}", f"about {units.format(spend, Unit.MONEY)}"))
    return shown


def backtest_text(review: HistorySummary) -> str:
    test, stretch = review.backtest, stretch_name(review)
    if test is None:
        return (
            f"The forecast could not be tested: too few units were watched for the last {stretch} and as long before."
        )
    return f"The same forecast, made for the last {stretch} of {count_of(len(test.repairs.actual), 'unit')}:"


def backtest_rows(review: HistorySummary) -> Rows:
    if not (test := review.backtest):
        return []
    rows: Rows = [{"": name} for name in ("What came", "This forecast", f"The {stretch_name(review)} before, again")]
    for name, score, unit in (("Repairs", test.repairs, Unit.NUMBER), ("Spending", test.spend, Unit.MONEY)):
        if score is None:
            continue
        totals, misses = (score.actual, score.forecast, score.before), (None, score.error, score.naive_error)
        for row, total, miss in zip(rows, totals, misses, strict=True):
            row[name] = review.units.format(total.sum() if unit is Unit.NUMBER else rounded(total.sum(), 3), unit, 3)
            row[f"{name}: miss by unit"] = "" if miss is None else review.units.format(rounded(miss, 2), unit)
    return rows


def notes(review: HistorySummary) -> tuple[str, ...]:
    """Those on the reading come first: a fault there explains the rest."""
    history, test, found = review.history, review.backtest, list[str]()
    found += [*doubts(history, ("fitted ageing",)), *(spot.text for spot in blind_spots(history))]
    if review.year is None:
        text = f"The length of a year is not known, so the forecast is for the next {stretch_name(review)}"
        found.append(Sentence(f"{text} and no yearly growth is given.", "units_per_year"))
    if review.horizon > (history.end - history.start).max():
        text = "The forecast looks further ahead than any unit was watched."
        found.append(Caution(text, "forecast", weight=Weight.ASSUMPTION))
    if test and test.repairs.error > 1.1 * test.repairs.naive_error > 0:
        found.append(
            Caution('On your own past, this forecast did worse than "the same as before".', weight=Weight.ASSUMPTION)
        )
    if (bills := review.assessment.bills).inflation:
        is_clear = abs(bills.inflation) > 2 * bills.inflation_error
        pace = f"have changed by {np.expm1(bills.inflation):+.0%} a year" if is_clear else "show no clear trend"
        found.append(Sentence(f"Bills are fitted at today's prices. In these records, prices {pace}.", "inflation"))
    if (unlike := review.assessment.heterogeneity) and unlike.clear and not review.data.groups:
        found.append(Sentence("Comparing a unit with its peers means something only if they do like work.", "group"))
    if review.assessment.power_law is None:
        found.append("No power law fits these repairs.")
    return (*review.data.notes, *found)


def costliest(review: HistorySummary) -> Integers:
    """The units in service, or all if there are none, by how far they exceed the usual for their ages."""
    outlook = review.outlook
    units = review.in_service if len(review.in_service) else np.arange(len(review.history.names))
    excess = (outlook.spend if review.history.has_bills else outlook.repairs) - outlook.usual
    return units[np.argsort(-excess[units], kind="stable")]


def unit_table(review: HistorySummary) -> dict[str, list[Any]]:
    """A row for each unit in service."""
    history, outlook, serving, groups = review.history, review.outlook, review.in_service, review.data.groups
    table: dict[str, list[Any]] = {"unit": [history.names[unit] for unit in serving.tolist()]}
    if groups and not groups.of_repairs:
        table["group"] = [groups.names[code] for code in groups.codes[serving].tolist()]
    table |= {"age": listed(history.end[serving]), "repairs": listed(outlook.repairs[serving].astype(int))}
    for name in ("spend", "factor", "expected_repairs", "expected_spend"):
        table[name] = listed(getattr(outlook, name)[serving])
    return table


def unit_columns(review: HistorySummary, units: Integers) -> dict[str, Any]:
    """Rounded, under headings for people. They stay numbers, so that a page can sort by them."""
    history, outlook, label = review.history, review.outlook, review.units.label
    columns = {
        "Unit": [history.names[unit] for unit in units.tolist()],
        label("Age", Unit.TIME): _in_digits(history.end[units], 3),
        "Repairs": outlook.repairs[units].astype(int),
    }
    if history.has_bills:
        columns[label("Spent", Unit.MONEY)] = _in_digits(outlook.spend[units], 4)
    columns["Usual for its ages"] = _in_digits(outlook.usual[units], 3)
    columns["Repairs against peers"] = outlook.factor[units].round(2)
    columns["Repairs ahead"] = _in_digits(outlook.expected_repairs[units], 2)
    if history.has_bills:
        columns[label("Spending ahead", Unit.MONEY)] = _in_digits(outlook.expected_spend[units], 2)
    return columns


def group_rows(review: HistorySummary) -> Rows:
    blank = dict.fromkeys(dict(figures(review)), "")
    return [
        {"Group": name} | blank | dict(figures(group)) | {"Finding": headline(group)}
        for name, group in review.groups.items()
    ]


def content(review: HistorySummary) -> dict[str, Any]:
    history, law, test, table = review.history, review.assessment.power_law, review.backtest, unit_table(review)
    found = review.assessment
    repairs, growth, unlike = mean_cumulative(history), found.steady_growth, found.heterogeneity
    spend = mean_cumulative(history, spending=True).mean if history.has_bills else np.full(len(repairs.age), np.nan)
    yearly = growth.yearly(review.year) if growth and review.year else None
    names = table.pop("unit")
    fields = {
        "headline": headline(review),
        "assets": len(history.names),
        "repairs": history.repairs,
        "exposure": history.exposure,
        "mean_life": history.mean_life,
        "spend_rate": history.spend_rate,
        "as_of": history.as_of and history.as_of.isoformat(),
        "mcf": np.column_stack([repairs.age, repairs.mean, spend]),
        "laplace": laplace(history),
        "trend": {1: "rising", -1: "falling", 0: None}[review.assessment.trend.direction],
        "power_law": law and law.values(),
        "cost_growth": yearly and yearly[0],
        "cost_growth_interval": yearly and yearly[1:],
        "real_cost_growth": found.growth.yearly(review.year)[0] if found.growth and review.year else None,
        "unit_spread": unlike and unlike.spread,
        "forecast": review.horizon,
        "backtest": test and _scored(test.repairs) | {"spend": test.spend and _scored(test.spend)},
        "notes": notes(review),
    }
    plain: dict[str, Any] = strict(fields)
    plain["units"] = {
        name: dict(zip(table, row, strict=True)) for name, *row in zip(names, *table.values(), strict=True)
    }
    if review.groups:
        plain["groups"] = {name: content(group) for name, group in review.groups.items()}
    return plain


def _scored(score: Score) -> dict[str, Any]:
    totals = {"actual": score.actual.sum(), "forecast": score.forecast.sum(), "naive": score.before.sum()}
    return {"units": len(score.actual), **totals, "error": score.error, "naive_error": score.naive_error}


def _in_digits(values: Any, digits: int) -> Any:
    """With the decimals that give a typical one that many digits."""
    typical = np.median(values[values > 0]) if (values > 0).any() else 1
    return values.round(max(digits - 1 - int(np.floor(np.log10(typical))), 0))
