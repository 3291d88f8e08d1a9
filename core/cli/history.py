"""The `history` subcommand: what a file of work orders says of ageing, and of each unit."""

from argparse import Namespace

from ..analysis.review import Review
from ..export import history as worded
from ..sentences import Caution
from ..units import Units, format_number
from .inputs import read_file
from .output import Output, aligned, tabulated

_LISTED_UNITS = 10


def history(arguments: Namespace) -> Output:
    reading = read_file(arguments, "history")
    stated = reading.units("history")
    units = Units(arguments.currency or stated.currency, arguments.time_unit or stated.time)
    review = Review(reading.dataset(arguments.file.name), units, arguments.forecast, arguments.units_per_year)
    content = worded.content(review)
    cautions = [note for note in content["notes"] if isinstance(note, Caution)]
    lines = [content["headline"], f"{reading.summary}.", *cautions, "", *aligned(worded.figures(review))]
    lines += ["", worded.backtest_text(review), *tabulated(worded.backtest_rows(review))[1:]]
    for name, group in review.groups.items():
        lines += ["", f"{name}: {worded.headline(group)}", *aligned(worded.figures(group))]
    columns = worded.unit_columns(review, worded.costliest(review)[:_LISTED_UNITS])
    rows = [
        {
            name: cell if isinstance(cell, str) else format_number(cell, 6)
            for name, cell in zip(columns, row, strict=True)
        }
        for row in zip(*columns.values(), strict=True)
    ]
    lines += ["", "The units that exceed the usual for their ages most", *tabulated(rows)[1:]]
    return Output(content, lines, worded.unit_table(review))
