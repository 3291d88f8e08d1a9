"""A model's subcommand, and `run`."""

from argparse import Namespace
from pathlib import Path

from ..analysis.confidence import confidence
from ..analysis.evidence import is_simple
from ..analysis.near_optimal import near_optimal
from ..errors import InputError
from ..export.answer import answer, strict
from ..export.summaries import confidence_sentences, group_rows
from ..export.tables import further_sheets, result_table
from ..scenario.changes import Changes
from ..scenario.file import dump_scenario
from .flags import flag
from .inputs import on_newer_export, scenario_from
from .output import Output, aligned, tabulated


def solve(arguments: Namespace) -> Output:
    scenario, changes = scenario_from(arguments), None
    if arguments.command == "run" and arguments.data:
        changes = Changes(scenario, on_newer_export(scenario, arguments))
        scenario = changes.after
    result, units, groups = scenario.result, scenario.units, scenario.groups()
    # The JSON's intervals go with its exact optimum, and those for people with the advice.
    judged = result if arguments.json else scenario.advice.best
    sureness = confidence(judged) if arguments.intervals else None
    read = filter(None, (f"{scenario.source_text}." if scenario.data else None, scenario.spent_text))
    lines = [
        *([changes.summary] if changes else ()),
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
    table = result_table(scenario, groups) if arguments.csv or arguments.xlsx else {}
    files: dict[Path, bytes] = {}
    for name, purpose in scenario.model.files.items():
        if path := getattr(arguments, name, None):
            if name not in scenario.advice.reply.files:
                raise InputError(f"{flag(name)} cannot be written yet. {purpose}")
            files[path] = scenario.advice.reply.files[name]()
    if arguments.save:
        files[arguments.save] = dump_scenario(scenario)
    if arguments.report:
        from ..export.report import report  # Plotly is slow to import

        files[arguments.report] = report(scenario, groups)
    sheets = further_sheets(scenario) if arguments.xlsx else {}
    content = answer(scenario, groups, sureness if arguments.json else None)
    if changes:
        content["changes"] = strict({"units": changes.units, "budget": changes.budget})
    return Output(content, lines, table, files, sheets)
