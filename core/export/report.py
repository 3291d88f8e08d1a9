"""One self-contained HTML file that opens offline and prints: a memo that stands alone, then what stands behind it."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from ..advice.groups import GroupResult
from ..advice.leeway_words import MEANING, leeway_sentence, robustness_sentences
from ..analysis.confidence import confidence
from ..analysis.history_summary import HistorySummary
from ..analysis.knobs import doubtable_knobs
from ..analysis.leeway import Leeway, leeways
from ..analysis.near_optimal import near_optimal
from ..analysis.sensitivity import sweep
from ..cautions import Caution
from ..charts.data import histogram
from ..charts.history import age_pictures
from ..charts.leeway import best_settings_chart, leeway_chart
from ..charts.pictures import cost_pictures, offered, proof_pictures
from ..charts.style import Picture
from ..errors import InputError
from ..scenario.scenario import Scenario
from ..sentences import with_subscripts
from ..units import count_of
from .history_headline import ageing_finding
from .markup import bullets, document, download, pictures, records, section, table, text
from .summaries import confidence_sentences, group_rows, input_rows, sample_figures
from .tables import skipped_table, to_csv

_SWEPT = 3  # the tightest figures, for which the changes of verdict are named
_SHORT_TABLE = 14  # rows; longer ones go to the end
_MOST_SKIPPED = 100_000


def report(scenario: Scenario, groups: tuple[GroupResult, ...] | None = None) -> bytes:
    """The report as HTML. `groups` are solved here unless they are given."""
    studied = scenario.studied
    result, method = studied.advice.best, scenario.model.explanation
    groups = scenario.groups() if groups is None else groups
    room = leeways(studied.advice.plan, doubtable_knobs(studied.advice.plan).values())
    tables = {"By group": group_rows(scenario, groups), **scenario.advice.reply.sections}
    for part in scenario.advice.reply.memo:
        tables.pop(part.title, None)
    scope = text(scenario.scope, style="aside")
    parts = (
        _memo(scenario, studied, scope, room),
        *(section(title, records(rows)) for title, rows in tables.items() if len(rows) <= _SHORT_TABLE),
        section("The policy in full", scope, records(studied.advice.plan.rows(scenario.units))),
        section("Inputs", table(input_rows(scenario).items())),
        section("Sensitivity", scope, _sensitivity(studied, room)),
        section("Confidence", scope, _uncertainty(studied)),
        section("Data", _data(scenario)),
        section("Notes", bullets(note for note in scenario.notes if not isinstance(note, Caution))),
        section(
            "Method and assumptions",
            text(f"{method.story} {result.case()}"),
            with_subscripts(bullets((*method.assumptions, *method.departures))),
            text(f"Source: {method.source}"),
        ),
        *(section(title, records(rows)) for title, rows in tables.items() if len(rows) > _SHORT_TABLE),
    )
    return document(scenario.model.title, "".join(parts))


def _memo(scenario: Scenario, studied: Scenario, scope: str, room: Sequence[Leeway]) -> str:
    """The HTML of the report's first page: the decision, its cautions and key figures, and the grounds for it.

    The grounds are drawn from `studied`, the scenario's `studied` form. `scope` is HTML that says what they cover, and
    `room` is how far each figure may move before the advice stops holding. If the advice's reply has memo tables, those
    take the place of the grounds, which follow in a section of their own.
    """
    result, units, advice = studied.advice.best, scenario.units, scenario.advice
    labels, values = zip(*advice.figures, strict=True)
    graded = studied.robustness()
    changes = [f"{leeway_sentence(room, units)} {MEANING}", *(robustness_sentences(graded) if graded else ())]
    heading = f"Decision for {scenario.group}" if scenario.group else "Decision"
    if scenario.group_names and not advice.joint_reply:
        heading = "Decision for all groups together"
    decision = (
        text(scenario.model.title, "h1"),
        text(f"{scenario.model.question} Made with repairlimit on {date.today()}.", style="aside"),
        text(heading, "h2"),
        text(advice.lead, style="decision"),
        text(" ".join(advice.support)),
        *(text(note, style="caution") for note in scenario.cautions),
        table([values], labels, "figures"),
    )
    grounds = (
        text(" ".join(filter(None, (*advice.reasons, *advice.reply.sentences, scenario.present_text())))),
        pictures(proof_pictures(result, units, studied.advice.plan), 310) + scope,
        text(" ".join(filter(None, (f"{scenario.source_text}.", scenario.spent_text))), style="aside"),
        section("What would change it", scope, bullets(changes)),
    )
    tables = "".join(section(part.title, records(part.rows), bullets(part.sentences)) for part in advice.reply.memo)
    if tables:
        return f"<div class=memo>{''.join(decision)}{tables}</div>{section('The grounds', *grounds)}"
    return f"<div class=memo>{''.join((*decision, *grounds))}</div>"


def _sensitivity(scenario: Scenario, room: Sequence[Leeway]) -> str:
    best, plan, units = scenario.advice.best, scenario.advice.plan, scenario.units
    near = near_optimal(best)
    shown = [Picture("Where the advice holds", leeway_chart(room, units))]
    if graded := scenario.robustness():
        shown.append(Picture("The best policy over your ranges", best_settings_chart(plan, graded, units)))
    names = (leeway.knob.parameter.name for leeway in room[:_SWEPT])
    sweeps = (sweep(best, name, asked=scenario.quote_asked, advised=True) for name in names)
    flips = bullets(sentence for found in sweeps if found.flips for sentence in found.sentences(units))
    flatness = text(" ".join(each.sentence(best.display_units(units)) for each in near))
    return pictures(shown) + flips + flatness + pictures(cost_pictures(plan, near, units)[:2])


def _uncertainty(scenario: Scenario) -> str:
    result = scenario.advice.best
    try:
        sureness = confidence(result)
    except InputError as error:
        return text(str(error))
    content = bullets(confidence_sentences(result, sureness, scenario.units)) + text(
        " ".join(sureness.notes), style="aside"
    )
    if sureness.band:
        content += pictures([offered(result, "band_picture")(result, sureness.band, scenario.units)])
        content += text(result.caption(), style="aside")
    return content


def _data(scenario: Scenario) -> str:
    data = scenario.data
    if data is None:
        return ""
    if data.history and data.history.repairs:
        review = HistorySummary(data, scenario.units, units_per_year=scenario.model.values().get("units_per_year"))
        content = text(ageing_finding(review)) + pictures(age_pictures(review), 230)
    else:
        labels, values = zip(*sample_figures(data.sample), strict=True)
        picture = Picture("The values used", histogram(data.sample.values, data.column, count=data.sample.count))
        content = table([values], labels) + pictures([picture], 200)
    if not data.skipped_count:
        return content + text("No row was skipped.")
    rows = data.skipped_rows(_MOST_SKIPPED)
    reasons = Counter(reason for _, reason, _ in rows).most_common()
    partly = f" The first {len(rows):,} are counted here." if len(rows) < data.skipped_count else ""
    content += text(f"Skipped: {count_of(data.skipped_count, 'row')}.{partly}")
    content += table(((reason, f"{count:,}") for reason, count in reasons), ("Reason", "Rows"))
    return content + download("Download the skipped rows (CSV)", "skipped.csv", to_csv(skipped_table(rows)))
