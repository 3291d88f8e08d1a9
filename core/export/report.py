"""One self-contained HTML file with the decision and all that stands behind it. It opens offline and prints well."""

from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from typing import Any

from plotly.offline import get_plotlyjs

from ..analysis.confidence import Confidence, confidence
from ..analysis.groups import GroupResult
from ..analysis.sensitivity import near_optimal, sweep, tornado
from ..charts.data import histogram
from ..charts.pictures import cost_pictures, main_pictures, offered
from ..charts.sensitivity import tornado_chart
from ..charts.studies import group_savings
from ..charts.style import Picture
from ..errors import InputError
from ..scenario.scenario import Scenario
from ..units import count_of
from .summaries import group_rows, input_rows, sample_figures
from .sureness import confidence_sentences

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff;
  max-width: 700px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em; margin-bottom: 0 } h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccd }
h2, figcaption { break-after: avoid } figure, tr { break-inside: avoid }
figure { margin: 1em 0 } figcaption { font-weight: 600 }
table { border-collapse: collapse; width: 100%; margin: 1em 0 } p, li, td { overflow-wrap: break-word }
th, td { text-align: left; vertical-align: top; padding: 3px 10px 3px 0; border-bottom: 1px solid #e3e5ea }
.decision { font-size: 1.25em; font-weight: 600 } .caution { border-left: 4px solid #e0691a; padding-left: 0.7em }
@page { margin: 12mm } @media print { body { margin: 0 auto; padding: 0 } .modebar { display: none } }
"""
# Nothing may be fetched, whatever a cell of the user's file says.
_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def _text(content: str | None, tag: str = "p", style: str = "") -> str:
    return f"<{tag}{style and f' class={style}'}>{escape(content)}</{tag}>" if content else ""


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(_text(item, 'li') for item in items)}</ul>"


def _table(rows: Iterable[Sequence[Any]], header: Iterable[str] = ()) -> str:
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{''.join(_text(name, 'th') for name in header)}</tr></thead>{body}</table>"


def _records(rows: list[dict[str, Any]]) -> str:
    return _table((list(row.values()) for row in rows), rows[0]) if rows else ""


def _pictures(pictures: Iterable[Picture]) -> str:
    options = {
        "full_html": False,
        "include_plotlyjs": False,
        "validate": False,
        "config": {"displaylogo": False, "showSendToCloud": False},
    }
    return "".join(
        f"<figure>{_text(title, 'figcaption')}{figure.to_html(**options)}</figure>" for title, figure in pictures
    )


def report(
    scenario: Scenario, groups: tuple[GroupResult, ...] | None = None, sureness: Confidence | None = None
) -> bytes:
    """`groups` and `sureness` are worked out here unless they are given."""
    model = scenario.model
    groups = scenario.groups() if groups is None else groups
    sections = {
        "Decision" + " for all groups together" * bool(groups): _decision(scenario),
        "By group": groups
        and _records(group_rows(scenario, groups)) + _pictures([Picture("Saving by group", group_savings(groups))]),
        "Inputs": _table(input_rows(scenario).items()) + _group_inputs(scenario),
        "Data": _data(scenario),
        "Sensitivity": _sensitivity(scenario),
        "Confidence and uncertainty": _uncertainty(scenario, sureness),
        "Method and assumptions": _text(model.explanation.story)
        + _list(model.explanation.assumptions)
        + _text(f"Source: {model.explanation.source}"),
    }
    body = "".join(_text(title, "h2") + content for title, content in sections.items() if content)
    page = (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<meta http-equiv="Content-Security-Policy" '
        f'content="{_POLICY}">{_text(model.title, "title")}<style>{_STYLE}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{_text(model.title, 'h1')}"
        f"{_text(f'Made with repairlimit on {date.today()}.')}{body}</body></html>"
    )
    return page.encode("utf-8", "replace")


def _decision(scenario: Scenario) -> str:
    result, units = scenario.result, scenario.units
    parts = (
        _text(scenario.headline, style="decision"),
        _text(scenario.placeholder_note, style="caution"),
        _table(result.figures(units)),
        _text(scenario.present_text()),
        _list((*result.notes, *scenario.input_notes, *scenario.remarks)),
        _pictures(main_pictures(result, units)),
        _text(result.caption()),
        _records(result.rows(units)),
    )
    return "".join(parts)


def _group_inputs(scenario: Scenario) -> str:
    declared = {item.name: item for item in scenario.model.parameters()}
    rows = [
        {
            "Group": group,
            "Its own parameter": declared[name].label,
            "Value": scenario.units.format(value, declared[name].unit, 10),
        }
        for group, own in scenario.group_parameters.items()
        for name, value in own.items()
    ]
    return _records(rows)


def _data(scenario: Scenario) -> str:
    data = scenario.data
    if data is None:
        return ""
    skipped = f"Skipped: {count_of(data.skipped_count, 'row')}." if data.skipped_count else "No row was skipped."
    if data.skipped_count > len(data.skipped):
        skipped += f" The first {len(data.skipped):,} are listed."
    return (
        _table(sample_figures(data.sample))
        + _list(data.notes)
        + _pictures([Picture("The values used", histogram(data.sample.values, data.column, count=data.sample.count))])
        + _text(skipped)
        + (_table(data.skipped, ("Line", "Reason", "Cell")) if data.skipped else "")
    )


def _sensitivity(scenario: Scenario) -> str:
    result, units = scenario.result, scenario.units
    ranges, swings = near_optimal(result), tornado(result)
    flips = [sentence for item in scenario.model.parameters() for sentence in sweep(result, item.name).sentences(units)]
    ranking = Picture("Each parameter 25% lower and higher", tornado_chart(result, swings, units))
    return (
        _list([near.sentence(units) for near in ranges])
        + _pictures([*cost_pictures(result, ranges, units), ranking])
        + _list(flips)
    )


def _uncertainty(scenario: Scenario, sureness: Confidence | None) -> str:
    result = scenario.result
    try:
        sureness = sureness or confidence(result)
    except InputError as error:
        return _text(str(error))
    content = _list([*confidence_sentences(result, sureness, scenario.units), *sureness.notes])
    if sureness.band:
        content += _pictures([offered(result, "band_picture")(result, sureness.band, scenario.units)])
    return content
