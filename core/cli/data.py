"""The `data` subcommand: what is read from a file, and what is skipped."""

import argparse
from argparse import Namespace
from pathlib import Path

import numpy as np

from ..data.sample import Sample
from ..export.answer import strict
from ..export.summaries import event_rows, sample_figures
from ..intake import Reading
from .flags import add_output_flags
from .output import Output, aligned, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = "Show what is read from a file."
_LISTED_IN_TEXT, _LISTED_IN_JSON = 20, 100_000


def add_arguments(command: argparse.ArgumentParser) -> None:
    """Declare the subcommand's flags."""
    command.add_argument("file", type=Path, metavar="FILE")
    add_reading_flags(command)
    add_output_flags(command)


def run(arguments: Namespace) -> Output:
    """Read the file, and report its values and its skipped rows."""
    reading = read_file(arguments)
    sample, skipped = _shown(reading), reading.skipped
    total = sample.values.sum() if sample.count is None else sample.values @ sample.count
    content = {
        "column": reading.column,
        "summary": reading.summary,
        "count": sample.size,
        "rows": len(sample),
        "sum": total,
        "mean": total / sample.size,
        "median": np.median(sample.values) if sample.count is None else sample.tally().quantile(0.5),
        "largest": sample.values.max(),
        "zeros": reading.zeros,
        "censored": sample.censored,
        "skipped": [row._asdict() for row in skipped.rows(_LISTED_IN_JSON)],
        "skipped_count": len(skipped),
        "filtered_out": reading.filtered_out,
        "events": [
            {"text": text, "finished": finished, "count": count} for text, finished, count in reading.event_meanings
        ],
        "notes": reading.notes,
    }
    figures = [*sample_figures(sample), ("Zeros", f"{reading.zeros:,}"), ("Skipped", f"{len(skipped):,}")]
    lines = [reading.summary, *aligned(figures), *tabulated(event_rows(reading))]
    lines += tabulated(
        [{"Line": row.line, "Skipped as": row.reason, "Cell": row.text} for row in skipped.rows(_LISTED_IN_TEXT)]
    )
    if len(skipped) > _LISTED_IN_TEXT:
        lines.append(f"  … and {len(skipped) - _LISTED_IN_TEXT:,} more (--json lists them)")
    return Output(strict(content), lines, sample.columns() if arguments.csv or arguments.xlsx else {})


def _shown(reading: Reading) -> Sample:
    """The values to describe. For a history they are its known bills, or else the ages at its repairs."""
    if reading.history is None:
        return reading.dataset("").sample
    bills = reading.values[~np.isnan(reading.values)]
    return Sample(bills if len(bills) else reading.history.age)
