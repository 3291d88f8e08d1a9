"""Check the roles chosen for a history, fill in those that are plain to see, and point out those left unused."""

from dataclasses import replace

from ....data.kinds import ROLES
from ....errors import InputError
from ....sentences import Caution, Sentence
from ...cells.vocabulary import COST, words
from ...messages import AmbiguityError, Offers, listing, quote
from ...tables.table import Table
from ..selection import Selection
from ..settling import choose_column, columns_in_use, resolve_names
from .headings import CLASS, labels_of, named
from .roster import Roster
from .scope import is_about_jobs
from .suggestion import likely_costs, likely_downtimes, likely_events, with_likely_roles

_NOT_FOR_HISTORIES = ("start_column", "end_column", "upper_column", "count_column")
_GUESSED = {
    "asset_column": "the asset",
    "date_column": "the date",
    "age_column": "the age",
    "column": "the cost",
    "downtime_column": "the downtime",
    "event_column": "the mark of a repair",
}
_MOST_KINDS = 12


def settle(table: Table, given: Selection) -> tuple[Selection, list[str]]:
    """The group's column is left as it is, since it may be the register's."""
    given = replace(resolve_names(table, replace(given, group_column=None)), group_column=given.group_column)
    if given.kind == "duration" and given.column and not given.downtime_column and not COST.search(words(given.column)):
        given = replace(given, column=None, downtime_column=given.column)
    selection = with_likely_roles(table, given)
    _check(table, selection)
    if not (given.date_column or given.age_column or given.event_column):
        selection = replace(selection, **likely_events(table, selection))  # type: ignore[arg-type]
    if selection.kind == "duration" and not selection.downtime_column:
        selection = replace(selection, downtime_column=choose_column(table, selection))
    if not selection.column and (selection.kind == "cost" or selection.add_column):
        selection = replace(selection, column=choose_column(table, replace(selection, kind="cost")))
    elif not selection.column and selection.kind != "duration" and len(costs := likely_costs(table, selection)) == 1:
        selection = replace(selection, column=costs[0])
    taken = [
        f"{quote(getattr(selection, role))} as {meaning}"
        for role, meaning in _GUESSED.items()
        if getattr(selection, role) and not getattr(given, role)
    ]
    notes = [f"This takes {', '.join(taken)}."] if taken else []
    if not selection.asset_column:
        notes.append(Caution("No column names the asset, so all rows are read as those of one unit.", "asset_column"))
    return selection, notes


def _check(table: Table, selection: Selection) -> None:
    if not selection.date_column and not selection.age_column:
        if others := [name for name in table.sheets if name != table.sheet]:
            raise AmbiguityError(
                f"Sheet {quote(table.sheet or '')} has no dates or ages of work orders. The workbook also has "
                f"{listing(others)}.",
                "sheet",
                others,
            )
        raise InputError(
            "A history needs the date of each work order, or its unit's age or meter reading. "
            f"The columns are {listing(table.columns)}.",
            "date_column",
            "age_column",
        )
    for role in _NOT_FOR_HISTORIES:
        if getattr(selection, role):
            raise InputError(f"A history has no use for the {ROLES[role].label.lower()}.", role)
    for role in ("since", "as_of", "inflation"):
        if getattr(selection, role) and not selection.date_column:
            raise InputError("This needs the dates of the work orders.", role, "date_column")
    if selection.entry_column and not selection.age_column:
        raise InputError("Dated records take no entry ages: give a register of in-service dates.", "entry_column")
    if selection.inflation is not None and not -0.5 <= selection.inflation < 1:
        raise InputError("Give inflation as a share a year, from −0.5 to below 1: 0.03 for 3%.", "inflation")
    roles = [name for role in _GUESSED if (name := getattr(selection, role))]
    if twice := [name for name in roles if roles.count(name) > 1]:
        raise InputError(f"Column {quote(twice[0])} cannot play two parts in a history.")


def unused_columns(table: Table, selection: Selection, roster: Roster) -> tuple[list[str], Offers]:
    notes: list[str] = []
    offers: Offers = {}
    filtered = {table.resolve(column) for column, _ in selection.where if table.has(column)}
    events = {} if selection.event_column else likely_events(table, selection)
    if events and (column := str(events["event_column"])) not in filtered:
        text = f"Column {quote(column)} seems to mark rows that are no repairs, but every row counts as one."
        notes.append(Caution(text, "event_column"))
        offers[f"Tell repairs by {column}"] = events
    if not selection.column and selection.kind == "history" and (costs := likely_costs(table, selection)):
        notes.append(Caution(f"No costs were read, since they could be in {listing(costs)}.", "column", "add_column"))
        offers |= {f"Take the costs from {name}": {"column": name} for name in costs[:4]}
    if not selection.downtime_column and (downtimes := likely_downtimes(table, selection)):
        notes.append(
            Sentence(f"Column {quote(downtimes[0])} may hold downtimes but was not chosen.", "downtime_column")
        )
        offers[f"Take downtimes from {downtimes[0]}"] = {"downtime_column": downtimes[0]}
    if not selection.group_column and roster.register and roster.register.kind:
        offers[f"Compare by {roster.register.kind}"] = {"group_column": roster.register.kind}
    if not (filtered or events or selection.event_column):
        for name in named(table, CLASS):
            kinds = labels_of(table, name).first_names(_MOST_KINDS + 1)
            if (
                name not in columns_in_use(selection)
                and len(kinds) <= _MOST_KINDS
                and is_about_jobs(table, name, roster)
            ):
                text = f"Every kind of job in {quote(name)} counts as a repair: {listing(kinds)}."
                notes.append(Sentence(f"{text} Filter out planned work.", "where"))
                break
    return notes, offers
