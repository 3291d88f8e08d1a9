"""The `fit` subcommand: life distributions fitted to a file, and ranked."""

import argparse
from argparse import Namespace
from pathlib import Path

from ..export.answer import strict
from ..export.fits import HAZARD_READINGS, best_fit_text, fit_notes, fit_rows, fit_table, interval_rows, percentile_rows
from ..laws.fitting import fit_all
from ..laws.trend import hazard_shape
from .flags import add_output_flags
from .output import Output, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = "Fit the seven distributions to a file and rank them."


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE")
    add_reading_flags(command)
    add_output_flags(command)


def run(arguments: Namespace) -> Output:
    reading = read_file(arguments)
    sample = reading.dataset("").view("gaps").sample
    ranking, shape = fit_all(sample), hazard_shape(sample)
    content = {
        "column": reading.column,
        "summary": reading.summary,
        "best": ranking.fits[0].law.name,
        "fits": {
            fit.law.name: {
                "parameters": fit.law.values(),
                "intervals": fit.intervals,
                "percentiles": {str(percent): list(found) for percent, found in fit.percentiles.items()},
                "log_likelihood": fit.log_likelihood,
                "aicc": fit.aicc,
            }
            for fit in ranking.fits
        },
        "failures": ranking.failures,
        "hazard_shape": shape.value,
        "notes": (*fit_notes(sample, ranking), *reading.notes),
    }
    finding, for_repairs, for_lifetimes = HAZARD_READINGS[shape]
    lines = [
        f"{best_fit_text(ranking)} The hazard {finding}.",
        f"{reading.summary.removesuffix('.')}.",
        f"If these are repairs: {for_repairs}",
        f"If they are lifetimes: {for_lifetimes}",
        *tabulated(fit_rows(ranking)),
        *tabulated(percentile_rows(ranking)),
        *tabulated(interval_rows(ranking)),
    ]
    return Output(strict(content), lines, fit_table(ranking))
