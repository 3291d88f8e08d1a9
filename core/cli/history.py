"""The `history` subcommand: what work orders show of a fleet."""

import argparse
from argparse import Namespace
from pathlib import Path

from ..analysis.history_summary import QUESTIONS, HistorySummary
from ..export import breakdown
from ..export import history as worded
from ..export.history_headline import headline
from ..export.history_report import history_report, history_sheets, plain_rows
from ..export.tables import Columns
from ..parameters import Parameter
from ..units import Units
from .flags import add_output_flags, flag, help_of
from .output import Output, aligned, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = "Which units and parts take the money and the time, do units age, and what will next year need?"
_LISTED = 10  # rows of a table


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help="work orders: an asset, and a date or an age")
    for asked in QUESTIONS:
        if isinstance(asked, Parameter):
            command.add_argument(flag(asked.name), type=float, metavar="X", help=help_of(asked))
        else:
            command.add_argument(flag(asked.name), metavar="COLUMN", help=help_of(asked))
    command.add_argument("--currency", default="", metavar="NAME", help="a label for money, such as EUR")
    add_reading_flags(command).add_argument("--group", metavar="COLUMN", help="also review each value of this column")
    add_output_flags(command).add_argument("--report", type=Path, metavar="FILE", help="write an HTML report")


def run(arguments: Namespace) -> Output:
    reading = read_file(arguments, "history")
    stated = reading.units("history")
    units = Units(arguments.currency or stated.currency, arguments.time_unit or stated.time)
    answers = {asked.name: getattr(arguments, asked.name) for asked in QUESTIONS}
    summary = HistorySummary(reading.dataset(arguments.file.name), units, **answers)
    return Output(
        content=worded.content(summary),
        lines=[] if arguments.json else _lines(summary),
        table=worded.unit_table(summary),
        files={arguments.report: history_report(summary)} if arguments.report else {},
        sheets=history_sheets(summary) if arguments.xlsx else {},
    )


def _lines(summary: HistorySummary) -> list[str]:
    lines = [headline(summary), f"{summary.data.summary}.", "", *aligned(worded.figures(summary))]
    found, measure = summary.broken_down, summary.measures[0]
    ranked = found.ranked(measure)
    if summary.breakdown or found.by != "unit":
        title = f"By {found.column}"
        if len(ranked) > _LISTED:
            title += f": the first {_LISTED} of {len(ranked):,}"
        if note := breakdown.breakdown_note(summary):
            title += f". {note}"
        lines += _titled(title, breakdown.breakdown_columns(summary, measure, ranked[:_LISTED]))
    if measure != "repairs":
        jobs = breakdown.largest_jobs_columns(summary, measure, _LISTED // 2)
        lines += _titled(breakdown.largest_jobs_text(summary, measure), jobs)
    if summary.downtime:
        title = f"{breakdown.downtime_text(summary)} Down longest:"
        lines += _titled(title, breakdown.downtime_columns(summary, _LISTED))
    if repeats := breakdown.repeats_text(summary):
        lines += ["", repeats]
    lines += ["", worded.backtest_text(summary), *tabulated(worded.backtest_rows(summary))[1:]]
    for name, group in summary.groups.items():
        lines += ["", f"{name}: {headline(group)}", *aligned(worded.figures(group))]
    costliest = worded.unit_columns(summary, summary.costliest[:_LISTED])
    return lines + _titled("The units that exceed the usual for their ages most", costliest)


def _titled(title: str, columns: Columns) -> list[str]:
    return ["", title, *tabulated(plain_rows(columns))[1:]]
