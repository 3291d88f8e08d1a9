"""Where a history's money and time go, as tables and sentences: the breakdown, the largest jobs, and downtime."""

from typing import Any

import numpy as np

from ..analysis.breakdown import Measure, description_column, job_amounts
from ..analysis.history_summary import HistorySummary
from ..analysis.repeats import Repeats
from ..arrays import Floats, Integers, listed
from ..charts.breakdown import BARS
from ..units import Unit, count_of, format_share
from .history_headline import WHOLE

_ONE_IN = 100  # the share of the jobs that counts as the largest


def breakdown_table(summary: HistorySummary) -> dict[str, list[Any]]:
    """Columns of the repairs, planned jobs, spending and downtime of each value, word or unit in the breakdown.

    Names and units are those of the JSON. The row that is largest by the summary's first measure comes first.
    """
    found = summary.broken_down
    order = np.argsort(-found.amounts[summary.measures[0]], kind="stable")
    table: dict[str, list[Any]] = {found.by: [found.names[place] for place in order.tolist()]}
    table["repairs"] = listed(found.amounts["repairs"][order].astype(int))
    if summary.history.planned:
        table["planned"] = listed((found.jobs - found.amounts["repairs"])[order].astype(int))
    for measure in ("spend", "downtime"):
        table[measure] = listed(found.amounts[measure][order]) if measure in found.amounts else [None] * len(order)
    return table


def breakdown_columns(summary: HistorySummary, measure: Measure, places: Integers) -> dict[str, Any]:
    """The breakdown's rows at the indices `places`, rounded and under headings for people.

    The last column is each row's percentage of the total of `measure`.
    """
    found = summary.broken_down
    columns: dict[str, Any] = {_first_heading(summary): [found.names[place] for place in places.tolist()]}
    for each, amounts in found.amounts.items():
        columns[summary.heading(each)] = in_digits(summary.as_shown(each, amounts[places]), 3)
    if summary.history.planned:
        columns["Planned jobs"] = (found.jobs - found.amounts["repairs"])[places].astype(int)
    columns[f"Share of {WHOLE[measure]} (%)"] = (100 * found.shares(measure)[places]).round(1)
    return columns


def _first_heading(summary: HistorySummary) -> str:
    """The column's own name, unless another column of the table has it."""
    found = summary.broken_down
    taken = ("Planned jobs", *map(summary.heading, summary.measures))
    return found.by.capitalize() if found.by == "word" or found.column in taken else found.column


def breakdown_note(summary: HistorySummary) -> str | None:
    """The warning that shares overlap, if the breakdown is by the words in jobs' descriptions. Otherwise None."""
    if summary.broken_down.by != "word":
        return None
    return "A job counts under each of its words, so the shares overlap."


def short_forms_note(summary: HistorySummary, measure: Measure) -> str | None:
    """A hint to choose the short form of a word, since the long one would miss jobs, or None if none applies.

    It is for the first such word among those charted as largest by `measure`, in a breakdown by word.
    """
    found = summary.broken_down
    if found.by != "word":
        return None
    for place in found.ranked(measure)[:BARS].tolist():
        short = found.short_form(place)
        if short and not found.is_in_nearly_every_job(place):
            return f"If “{short}” is short for “{found.names[place]}”, choose “{short}” to keep both."
    return None


def largest_jobs_title(measure: Measure) -> str:
    return "Dearest jobs" if measure == "spend" else "Longest jobs"


def largest_jobs_text(summary: HistorySummary, measure: Measure) -> str:
    """A sentence on the share of all spending or downtime (`measure`) that the largest hundredth of the jobs take."""
    jobs, share = summary.largest_jobs(measure, max(round(summary.jobs.repairs / _ONE_IN), 1))
    largest = "dearest" if measure == "spend" else "longest"
    subject = f"The {largest} job" if len(jobs) == 1 else f"The {len(jobs):,} {largest} jobs"
    return f"{subject} of {summary.jobs.repairs:,} took {format_share(share)} of {WHOLE[measure]}."


def largest_jobs_columns(summary: HistorySummary, measure: Measure, count: int) -> dict[str, Any]:
    """The dearest or longest single jobs, with what the file says of each."""
    jobs, records = summary.jobs, summary.data.records
    places = summary.largest_jobs(measure, count)[0]
    units, ages = jobs.unit[places], jobs.age[places]
    columns: dict[str, Any] = {"Unit": [jobs.names[unit] for unit in units.tolist()]}
    if summary.is_dated:
        columns["Date"] = summary.dates(units, ages).tolist()
    else:
        columns[summary.units.label("Age", Unit.TIME)] = in_digits(ages, 4)
    for each, amounts in job_amounts(summary.history).items():
        if each != "repairs":
            columns[summary.heading(each)] = in_digits(summary.as_shown(each, amounts[places]), 3)
    if summary.history.planned:
        columns["Planned"] = ["yes" if place >= summary.history.repairs else "" for place in places.tolist()]
    if jobs.still_down is not None and jobs.still_down[places].any():
        columns["Still down"] = ["yes" if is_open else "" for is_open in jobs.still_down[places].tolist()]
    if records and jobs.row is not None:
        shown = summary.broken_down.column if summary.broken_down.by != "unit" else None
        for column in dict.fromkeys(filter(None, (shown, description_column(summary.data)))):
            labels = records.labels(column)
            heading = f"{column} (in the file)" if column in columns else column
            columns[heading] = labels.names(labels.codes[jobs.row[places]])
    return columns


def downtime_table(summary: HistorySummary) -> dict[str, Floats]:
    """Each unit's downtime, availability, MTBF and MTTR, named and measured as in the JSON, or {} if unknown."""
    downtime = summary.downtime
    if downtime is None:
        return {}
    return {
        "downtime": downtime.down,
        "availability": downtime.availability,
        "mean_life": downtime.mtbf,
        "mean_downtime": downtime.mttr,
    }


def downtime_columns(summary: HistorySummary, count: int | None = None) -> dict[str, Any]:
    """Columns for people on the `count` units (by default all) that were down longest, retired or not, longest first.

    They give each unit's downtime, availability, repairs, MTBF, MTTR and present state, rounded.
    """
    history, downtime = summary.history, summary.downtime
    assert downtime
    units, (down_units, scale) = downtime.longest_down[:count], summary.downtime_units
    states = np.select([history.retired[units], downtime.is_down[units]], ["retired", "down"], "in service")
    return {
        "Unit": [history.names[unit] for unit in units.tolist()],
        summary.heading("downtime"): in_digits(scale * downtime.down[units], 3),
        "Availability (%)": (100 * downtime.availability[units]).round(1),
        "Repairs": np.bincount(history.unit, minlength=len(history.names))[units],
        summary.units.label("MTBF", Unit.TIME): in_digits(downtime.mtbf[units], 3),
        down_units.label("MTTR", Unit.TIME): in_digits(scale * downtime.mttr[units], 3),
        "Now": states.tolist(),
    }


def downtime_text(summary: HistorySummary) -> str:
    """Sentences on the fleet's total time down and, if any units were still down when the records end, how many."""
    downtime, (down_units, scale) = summary.downtime, summary.downtime_units
    assert downtime
    total = down_units.about(scale * downtime.down.sum(), Unit.TIME)
    sentences = [f"Units were down for {total} in all, with overlaps counted once."]
    if down_now := int(downtime.is_down.sum()):
        sentences.append(f"At the end of the records {count_of(down_now, 'unit')} had not come back.")
    return " ".join(sentences)


def repeat_window(summary: HistorySummary, found: Repeats) -> str:
    """The longest gap at which a repair counts as a repeat of the last, in words to follow "within": "a week"."""
    if summary.repeat_within is not None:
        return summary.units.format(found.within, Unit.TIME)
    return "a week" if found.within == summary.week else "a day"


def repeats_text(summary: HistorySummary) -> str | None:
    """Sentences on the share of repairs that soon follow the unit's last, against chance. None if it is not known."""
    found, sooner = summary.repeats, summary.repeats_within_a_day
    if found is None:
        return None
    sentences = [
        f"{format_share(found.share)} of repairs come within {repeat_window(summary, found)} of the same unit's last, "
        f"where chance would give {format_share(found.by_chance)}."
    ]
    if sooner:
        sentences.append(f"Within a day it is {format_share(sooner.share)}, against {format_share(sooner.by_chance)}.")
    if (sooner or found).exceeds_chance:
        sentences.append("The extra ones may be repairs that did not hold, or one fault on several orders.")
    return " ".join(sentences)


def in_digits(values: Floats, digits: int) -> Any:
    """The values rounded to the decimals that give their positive median `digits` digits, but never to tens."""
    positive = values[values > 0]
    typical = np.median(positive) if len(positive) else 1
    return values.round(max(digits - 1 - int(np.floor(np.log10(typical))), 0))
