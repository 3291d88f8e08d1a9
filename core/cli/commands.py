"""The subcommands. Each returns what to print and what to write, and does neither itself."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.confidence import confidence
from ..errors import InputError
from ..export.answer import answer, strict
from ..export.summaries import (
    HAZARD_READINGS,
    Rows,
    confidence_sentences,
    event_rows,
    fit_rows,
    group_rows,
    sample_figures,
)
from ..export.tables import Columns, fit_table, result_table
from ..laws.fitting import fit_all
from ..laws.trend import hazard_shape
from ..scenario.file import dump_scenario
from .arguments import flag
from .inputs import read_file, scenario_from

_LISTED_IN_TEXT, _LISTED_IN_JSON = 20, 100_000


@dataclass(frozen=True)
class Output:
    content: dict[str, Any]
    lines: list[str]
    table: Columns
    files: dict[Path, bytes] = field(default_factory=dict)


def _aligned(rows: Iterable[Iterable[Any]]) -> list[str]:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _tabulated(rows: Rows) -> list[str]:
    return ["", *_aligned([rows[0], *(row.values() for row in rows)])] if rows else []


def solve(arguments: Namespace) -> Output:
    scenario = scenario_from(arguments)
    result, units, groups = scenario.result, scenario.units, scenario.groups()
    sureness = confidence(result) if arguments.intervals else None
    lines = [scenario.headline, "", *_aligned(result.figures(units)), *_tabulated(result.rows(units))]
    lines += _tabulated(group_rows(scenario, groups))
    lines += filter(
        None,
        [
            *scenario.reply.sentences,
            scenario.present_text(),
            *(confidence_sentences(result, sureness, units) if sureness else ()),
        ],
    )
    table, files = result_table(scenario, groups), dict[Path, bytes]()
    for name, purpose in scenario.model.files.items():
        if path := getattr(arguments, name, None):
            if name not in scenario.reply.files:
                raise InputError(f"{flag(name)} cannot be written yet. {purpose}")
            files[path] = scenario.reply.files[name]()
    if arguments.save:
        files[arguments.save] = dump_scenario(scenario)
    if arguments.report:
        from ..export.report import report  # Plotly is slow to import

        files[arguments.report] = report(scenario, groups, sureness)
    return Output(answer(scenario, groups, sureness), lines, table, files)


def show_data(arguments: Namespace) -> Output:
    reading = read_file(arguments)
    sample, skipped = reading.dataset("").sample, reading.skipped
    content = {
        "column": reading.column,
        "count": len(sample),
        "sum": sample.values.sum(),
        "mean": sample.values.mean(),
        "median": np.median(sample.values),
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
    figures = [
        ("Column", reading.column),
        *sample_figures(sample),
        ("Zeros", f"{reading.zeros:,}"),
        ("Skipped", f"{len(skipped):,}"),
    ]
    lines = _aligned(figures) + _tabulated(event_rows(reading))
    lines += _tabulated(
        [{"Line": row.line, "Skipped as": row.reason, "Cell": row.text} for row in skipped.rows(_LISTED_IN_TEXT)]
    )
    if len(skipped) > _LISTED_IN_TEXT:
        lines.append(f"  … and {len(skipped) - _LISTED_IN_TEXT:,} more (--json lists them)")
    return Output(strict(content), lines, sample.columns() if arguments.csv or arguments.xlsx else {})


def fit(arguments: Namespace) -> Output:
    reading = read_file(arguments)
    sample = reading.dataset("").sample
    ranking, shape = fit_all(sample), hazard_shape(sample)
    content = {
        "column": reading.column,
        "best": ranking.fits[0].law.name,
        "fits": {
            fit.law.name: {"parameters": fit.law.values(), "log_likelihood": fit.log_likelihood, "aicc": fit.aicc}
            for fit in ranking.fits
        },
        "failures": ranking.failures,
        "hazard_shape": shape.value,
        "notes": (*ranking.failures.values(), *ranking.notes, *reading.notes),
    }
    finding, for_repairs, for_lifetimes = HAZARD_READINGS[shape]
    lines = [
        finding,
        f"If these are repairs: {for_repairs}",
        f"If they are lifetimes: {for_lifetimes}",
        *_tabulated(fit_rows(ranking)),
    ]
    return Output(strict(content), lines, fit_table(ranking))
