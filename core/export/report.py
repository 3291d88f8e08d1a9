"""One self-contained HTML file that opens offline and prints: a memo that stands alone, then what stands behind it."""

from collections import Counter
from datetime import date

from ..advice.groups import GroupResult
from ..analysis.confidence import confidence
from ..analysis.history_summary import HistorySummary
from ..analysis.near_optimal import near_optimal
from ..analysis.sensitivity import Swing, sweep, tornado
from ..cautions import Caution
from ..charts.data import histogram
from ..charts.history import age_pictures
from ..charts.pictures import cost_pictures, offered, proof_pictures
from ..charts.sensitivity import tornado_chart
from ..charts.style import Picture
from ..errors import InputError
from ..scenario.scenario import Scenario
from ..sentences import with_subscripts
from ..units import count_of
from .history import headline as history_headline
from .markup import bullets, document, download, pictures, records, section, table, text
from .summaries import confidence_sentences, group_rows, input_rows, sample_figures, swing_text
from .tables import skipped_table, to_csv

_LEVERS = 3  # parameters that the memo speaks of
_SHORT_TABLE = 14  # rows; longer ones go to the end
_MOST_SKIPPED = 100_000


def report(scenario: Scenario, groups: tuple[GroupResult, ...] | None = None) -> bytes:
    """The report as HTML. `groups` are solved here unless they are given."""
    studied = scenario.studied
    result, method = studied.advice.best, scenario.model.explanation
    groups = scenario.groups() if groups is None else groups
    swings = tornado(result)
    own = [swing for swing in swings if swing.name in scenario.model.values()]
    flips = {swing.name: sweep(result, swing.name, asked=scenario.quote_asked, advised=True) for swing in own}
    verdicts = {name: found.sentences(scenario.units) for name, found in flips.items() if found.flips}
    tables = {"By group": group_rows(scenario, groups), **scenario.advice.reply.sections}
    for part in scenario.advice.reply.memo:
        tables.pop(part.title, None)
    scope = text(scenario.scope, style="aside")
    turns = bullets(line for each in verdicts.values() for line in each)
    parts = (
        _memo(scenario, studied, scope, own, verdicts),
        *(section(title, records(rows)) for title, rows in tables.items() if len(rows) <= _SHORT_TABLE),
        section("The policy in full", scope, records(studied.advice.plan.rows(scenario.units))),
        section("Inputs", table(input_rows(scenario).items())),
        section("Sensitivity", scope, _sensitivity(studied, swings), turns),
        section("Confidence", scope, _uncertainty(studied)),
        section("Data", _data(scenario)),
        section("Notes", bullets(note for note in scenario.advice.notes if not isinstance(note, Caution))),
        section(
            "Method and assumptions",
            text(f"{method.story} {result.case()}"),
            with_subscripts(bullets((*method.assumptions, *method.departures))),
            text(f"Source: {method.source}"),
        ),
        *(section(title, records(rows)) for title, rows in tables.items() if len(rows) > _SHORT_TABLE),
    )
    return document(scenario.model.title, "".join(parts))


def _memo(scenario: Scenario, studied: Scenario, scope: str, own: list[Swing], verdicts: dict[str, list[str]]) -> str:
    """The first page. Where the reply has tables for it, the picture and all that goes with that follow on the next."""
    result, units, advice = studied.advice.best, scenario.units, scenario.advice
    labels, values = zip(*advice.figures, strict=True)
    levers = sorted(own, key=lambda swing: -swing.pull)[:_LEVERS]
    changes = [" ".join((swing_text(result, swing, units), *verdicts.get(swing.name, ()))) for swing in levers]
    pooled = scenario.group_names and not advice.joint_reply
    decision = (
        text(scenario.model.title, "h1"),
        text(f"{scenario.model.question} Made with repairlimit on {date.today()}.", style="aside"),
        text("Decision for all groups together" if pooled else "Decision", "h2"),
        text(advice.lead, style="decision"),
        text(" ".join(advice.support)),
        *(text(note, style="caution") for note in advice.cautions),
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


def _sensitivity(scenario: Scenario, swings: tuple[Swing, ...]) -> str:
    result, units = scenario.advice.best, scenario.units
    ranges = near_optimal(result)
    ranking = Picture("Each parameter 25% lower and higher", tornado_chart(result, swings, units))
    room = text(" ".join(near.sentence(result.display_units(units)) for near in ranges))
    return room + pictures(cost_pictures(scenario.advice.plan, ranges, units)[:2]) + pictures([ranking])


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
        content = text(history_headline(review)) + pictures(age_pictures(review), 230)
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
