"""The `fit` subcommand: life distributions fitted to a file and ranked, or a fit by failure mode or by condition."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..export.answer import strict
from ..export.fits import (
    HAZARD_READINGS,
    PERCENTILES,
    bounded_text,
    fit_headline,
    fit_notes,
    fit_rows,
    fit_table,
    gaps_caution,
    interval_rows,
    percentile_rows,
)
from ..export.modes import MODES_PROVISO, beyond_data_note, mean_life_text, mode_rows, modes_headline, modes_table
from ..export.regression import (
    REGRESSION_PROVISO,
    effect_rows,
    effect_sentences,
    lives_at,
    regression_fields,
    wear_text,
)
from ..intake import Reading
from ..laws import HazardShape
from ..laws.fitting import Ranking, fit_all
from ..laws.modes import ModesFit
from ..laws.regression import LawAtConditions, conditions_text
from ..laws.structured import structured_law
from ..laws.trend import hazard_shape
from .conditions import add_at_flag, conditions_from
from .flags import add_output_flags
from .output import Output, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = "Fit the seven distributions to a file and rank them, or fit its failure modes or conditions."


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE")
    add_at_flag(add_reading_flags(command))
    add_output_flags(command)


def run(arguments: Namespace) -> Output:
    reading = read_file(arguments)
    sample = reading.dataset("").view("gaps").sample
    law = structured_law(sample, conditions_from(arguments))
    ranking, shape = fit_all(sample), hazard_shape(sample)
    content = _pooled_content(reading, ranking, shape)
    if isinstance(law, LawAtConditions):
        return _by_condition(reading, law, content)
    if law:
        return _by_mode(reading, law.fit_of_modes, content)
    content["notes"] = (*fit_notes(sample, ranking), *reading.notes)
    return Output(strict(content), _pooled_lines(reading, ranking, shape), fit_table(ranking))


def _pooled_content(reading: Reading, ranking: Ranking, shape: HazardShape) -> dict[str, Any]:
    """The JSON of the fits to all rows as one, which stays beside a fit by mode or condition for comparison."""
    fits = {
        fit.law.name: {
            "parameters": fit.law.values(),
            "intervals": fit.intervals,
            "percentiles": {str(percent): list(found) for percent, found in fit.percentiles.items()},
            "log_likelihood": fit.log_likelihood,
            "aicc": fit.aicc,
        }
        for fit in ranking.fits
    }
    return {
        "column": reading.column,
        "summary": reading.summary,
        "best": ranking.fits[0].law.name,
        "fits": fits,
        "failures": ranking.failures,
        "hazard_shape": shape.value,
    }


def _pooled_lines(reading: Reading, ranking: Ranking, shape: HazardShape) -> list[str]:
    _, for_repairs, for_lifetimes = HAZARD_READINGS[shape]
    return [
        fit_headline(ranking, shape),
        _summary(reading),
        f"If these are repairs: {for_repairs}",
        f"If they are lifetimes: {for_lifetimes}",
        *tabulated(fit_rows(ranking)),
        *tabulated(percentile_rows(ranking)),
        *tabulated(interval_rows(ranking)),
    ]


def _by_mode(reading: Reading, fit: ModesFit, content: dict[str, Any]) -> Output:
    notes = (*gaps_caution(fit.sample), *fit.notes, *reading.notes, *beyond_data_note(fit), MODES_PROVISO)
    lines = [modes_headline(fit), _summary(reading), mean_life_text(fit), *tabulated(mode_rows(fit))]
    return Output(strict(content | {"modes": fit.records(), "notes": notes}), lines, modes_table(fit))


def _by_condition(reading: Reading, law: LawAtConditions, content: dict[str, Any]) -> Output:
    fit = law.regression
    notes = (*gaps_caution(fit.sample), *law.notes, *reading.notes, REGRESSION_PROVISO)
    lives = {f"{PERCENTILES[percent]} life": bounded_text(found) for percent, found in lives_at(law).items()}
    lines = [
        *effect_sentences(fit),
        wear_text(fit),
        _summary(reading),
        *tabulated(effect_rows(fit)),
        *tabulated([{"At": conditions_text(law.conditions)} | lives]),
    ]
    return Output(strict(content | {"regression": regression_fields(law), "notes": notes}), lines, fit.table())


def _summary(reading: Reading) -> str:
    return f"{reading.summary.removesuffix('.')}."
