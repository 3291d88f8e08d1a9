"""A history's report, as one HTML file that opens offline and prints, and the sheets of its workbook."""

from datetime import date
from typing import Any

import numpy as np

from ..analysis.history_summary import HistorySummary
from ..arrays import listed
from ..cautions import Caution, by_weight
from ..charts.breakdown import breakdown_pictures
from ..charts.history import age_pictures
from ..units import as_rows
from . import breakdown, history
from .history_headline import ageing_text, headline
from .summaries import Rows
from .tables import Columns

_LISTED = 10  # rows of a table in the report
_JOBS_IN_WORKBOOK = 100


def history_report(summary: HistorySummary, scope: str = "") -> bytes:
    """A history's report as one self-contained HTML file. `scope` names the group, if `summary` is that of one."""
    from .markup import bullets, document, pictures, records, section, table, text  # Plotly is slow to import

    def rows(columns: Columns) -> str:
        return records(plain_rows(columns))

    notes, measure, found = history.notes(summary), summary.measures[0], summary.broken_down
    figures = dict(history.figures(summary))
    labels, values = list(figures), list(figures.values())
    title = f"History: {scope}" if scope else "History"
    parts = [
        text(title, "h1"),
        text(f"{history.source_text(summary.data)} Made with repairlimit on {date.today()}.", style="aside"),
        text(headline(summary), style="decision"),
        *(text(caution, style="caution") for caution in by_weight(notes)),
        *(table([values[at : at + 4]], labels[at : at + 4], "figures") for at in range(0, len(labels), 4)),
    ]
    if len(largest := found.ranked(measure)[:_LISTED]):
        parts.append(
            section(
                f"By {found.column}",
                pictures(breakdown_pictures(summary, measure), 320),
                text(breakdown.breakdown_note(summary), style="aside"),
                rows(breakdown.breakdown_columns(summary, measure, largest)),
            )
        )
    for each in summary.measures[:-1]:
        jobs = rows(breakdown.largest_jobs_columns(summary, each, _LISTED))
        parts.append(
            section(breakdown.largest_jobs_title(each), text(breakdown.largest_jobs_text(summary, each)), jobs)
        )
    if summary.downtime:
        units_down = rows(breakdown.downtime_columns(summary, _LISTED))
        parts.append(section("The units that were down longest", text(breakdown.downtime_text(summary)), units_down))
    costliest = rows(history.unit_columns(summary, summary.costliest[:_LISTED]))
    parts += [
        section("Repeat repairs", text(breakdown.repeats_text(summary))),
        section("The units that exceed the usual for their ages most", costliest),
        section("By group", records(history.group_rows(summary))),
        section("Ageing", text(ageing_text(summary)), pictures(age_pictures(summary), 230)),
        section("The forecast, tested", text(history.backtest_text(summary)), records(history.backtest_rows(summary))),
        section("Notes", bullets(note for note in notes if not isinstance(note, Caution))),
        section("Method", bullets(history.METHOD)),
    ]
    return document(title, "".join(parts))


def history_sheets(summary: HistorySummary, scope: str = "") -> dict[str, Columns]:
    """A workbook's sheets after the table of units, by title: breakdown, largest jobs, downtime, groups and backtest.

    Those that do not apply are left out. The last, "Basis", has the findings and cautions. `scope` names the group, if
    `summary` is that of one.
    """
    found, measure = summary.broken_down, summary.measures[0]
    order = np.argsort(-found.amounts[measure], kind="stable")
    sheets: dict[str, Columns] = {"Breakdown": breakdown.breakdown_columns(summary, measure, order)}
    for each in summary.measures[:-1]:
        sheets[breakdown.largest_jobs_title(each)] = breakdown.largest_jobs_columns(summary, each, _JOBS_IN_WORKBOOK)
    if summary.downtime:
        sheets["Downtime"] = breakdown.downtime_columns(summary)
    for title, rows in (("Groups", history.group_rows(summary)), ("Backtest", history.backtest_rows(summary))):
        if rows:
            sheets[title] = {heading: [row[heading] for row in rows] for heading in rows[0]}
    basis = [
        ("Finding", headline(summary)),
        ("Group", scope),
        ("Records", history.source_text(summary.data)),
        *history.figures(summary),
        ("Breakdown", " ".join(filter(None, (f"By {found.column}.", breakdown.breakdown_note(summary))))),
        ("Repeat repairs", breakdown.repeats_text(summary)),
        ("Units of the first sheet", f"Ages and times are in {summary.units.many_times}."),
        *(("Caution" if isinstance(note, Caution) else "Note", note) for note in history.notes(summary)),
    ]
    items, texts = zip(*((item, text) for item, text in basis if text), strict=True)
    sheets["Basis"] = {"Item": items, "Text": texts}
    return {title: _listed(columns) for title, columns in sheets.items()}


def plain_rows(columns: Columns) -> Rows:
    """Columns that are already rounded, as rows of text."""
    return as_rows(_listed(columns), digits=6)


def _listed(columns: Columns) -> dict[str, list[Any]]:
    """Arrays as lists, with None for an unknown number."""
    return {name: listed(cells) if isinstance(cells, np.ndarray) else list(cells) for name, cells in columns.items()}
