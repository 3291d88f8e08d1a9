"""The `history` subcommand: what work orders show of a fleet."""

import argparse
from argparse import Namespace
from pathlib import Path

from ..analysis.history_summary import QUESTIONS, HistorySummary
from ..export import history as worded
from ..units import Units, as_rows
from .flags import add_output_flags, flag, help_of
from .output import Output, aligned, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = "Are repairs getting more frequent or dearer, and what will each unit need next year?"
_LISTED_UNITS = 10


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help="work orders: an asset, and a date or an age")
    for asked in QUESTIONS:
        command.add_argument(flag(asked.name), type=float, metavar="X", help=help_of(asked))
    command.add_argument("--currency", default="", metavar="NAME", help="a label for money, such as EUR")
    add_reading_flags(command).add_argument("--group", metavar="COLUMN", help="also review each value of this column")
    add_output_flags(command)


def run(arguments: Namespace) -> Output:
    reading = read_file(arguments, "history")
    stated = reading.units("history")
    units = Units(arguments.currency or stated.currency, arguments.time_unit or stated.time)
    review = HistorySummary(reading.dataset(arguments.file.name), units, arguments.forecast, arguments.units_per_year)
    content = worded.content(review)
    lines = [content["headline"], f"{reading.summary}.", "", *aligned(worded.figures(review))]
    lines += ["", worded.backtest_text(review), *tabulated(worded.backtest_rows(review))[1:]]
    for name, group in review.groups.items():
        lines += ["", f"{name}: {worded.headline(group)}", *aligned(worded.figures(group))]
    columns = worded.unit_columns(review, worded.costliest(review)[:_LISTED_UNITS])
    rows = as_rows(columns, digits=6)
    lines += ["", "The units that exceed the usual for their ages most", *tabulated(rows)[1:]]
    return Output(content, lines, worded.unit_table(review))
