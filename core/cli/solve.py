"""A model's subcommand, and `run`."""

import dataclasses
from argparse import Namespace
from pathlib import Path

from ..advice.leeway_words import leeway_rows, leeway_sentence, robustness_sentences
from ..analysis.confidence import confidence
from ..analysis.evidence import is_simple
from ..analysis.knobs import doubtable_knobs
from ..analysis.leeway import leeways
from ..analysis.near_optimal import near_optimal
from ..analysis.robustness import parse_ranges
from ..errors import InputError
from ..export.answer import answer, strict
from ..export.summaries import confidence_sentences, group_rows
from ..export.tables import further_sheets, result_table
from ..scenario.changes import Changes
from ..scenario.file import dump_scenario
from ..scenario.scenario import Scenario
from .flags import flag
from .inputs import on_newer_export, scenario_from
from .output import Output, aligned, tabulated


def solve(arguments: Namespace) -> Output:
    scenario, changes = scenario_from(arguments), None
    if arguments.command == "run" and arguments.data:
        changes = Changes(scenario, on_newer_export(scenario, arguments))
        scenario = changes.after
    whole = _with_ranges(scenario, arguments.range)
    scenario = whole.shown
    result, units, groups = scenario.result, scenario.units, scenario.groups()
    # The JSON's intervals go with its exact optimum, and those for people with the advice.
    judged = result if arguments.json else scenario.advice.best
    sureness = confidence(judged) if arguments.intervals else None
    read = filter(None, (f"{scenario.source_text}." if scenario.data else None, scenario.spent_text))
    lines = [
        *([changes.summary] if changes else ()),
        *([f"For {scenario.group} alone."] if scenario.group else ()),
        scenario.advice.headline,
        *scenario.advice.reply.sentences,
        *read,
        *(tabulated(changes.rows) if changes else ()),
        "",
        *aligned(scenario.advice.figures),
        *tabulated(scenario.advice.plan.rows(units)),
    ]
    lines += tabulated(group_rows(scenario, groups))
    sections = {} if arguments.json else scenario.advice.reply.sections  # wording 20,000 rows takes a while
    for title, rows in sections.items():
        lines += ["", title, *tabulated(rows)[1:]]
        lines += (sentence for part in scenario.advice.reply.memo if part.title == title for sentence in part.sentences)
    room = () if arguments.json or is_simple(scenario.advice.plan) or groups else near_optimal(scenario.advice.best)
    lines += filter(None, [scenario.present_text()])
    lines += (near.sentence(result.display_units(units)) for near in room)
    lines += confidence_sentences(judged, sureness, units) if sureness else ()
    lines += () if arguments.json else _figures_in_doubt(scenario.studied, arguments.leeway)
    table = result_table(scenario, groups) if arguments.csv or arguments.xlsx else {}
    files: dict[Path, bytes] = {}
    for name, purpose in scenario.model.files.items():
        if path := getattr(arguments, name, None):
            if name not in scenario.advice.reply.files:
                raise InputError(f"{flag(name)} cannot be written yet. {purpose}")
            files[path] = scenario.advice.reply.files[name]()
    if arguments.save:
        files[arguments.save] = dump_scenario(whole)
    if arguments.report:
        from ..export.report import report  # Plotly is slow to import

        files[arguments.report] = report(scenario, groups)
    sheets = further_sheets(scenario) if arguments.xlsx else {}
    content = answer(scenario, groups, sureness if arguments.json else None, arguments.json and arguments.leeway)
    if changes:
        content["changes"] = strict({"units": changes.units, "budget": changes.budget})
    return Output(content, lines, table, files, sheets)


def _with_ranges(scenario: Scenario, texts: list[str]) -> Scenario:
    """The scenario with the ranges of the --range flags (`texts`) laid over its own.

    A typed range that cannot be used raises `InputError`. A saved one is not refused, since newer data may move it.
    """
    if not texts:
        return scenario
    given = dataclasses.replace(scenario, ranges=parse_ranges(texts))
    if given.range_complaints:
        raise InputError(given.range_complaints[0], "range")
    return dataclasses.replace(given, ranges={**scenario.ranges, **given.ranges}) if scenario.ranges else given


def _figures_in_doubt(scenario: Scenario, with_leeway: bool) -> list[str]:
    lines, plan = [], scenario.advice.plan
    if with_leeway:
        found = leeways(plan, doubtable_knobs(plan).values())
        lines += ["", leeway_sentence(found, scenario.units), *tabulated(leeway_rows(found, scenario.units))[1:]]
    if graded := scenario.robustness():
        lines += ["", *robustness_sentences(graded)]
    return lines
