"""Before a table is read: check the roles that were given, fill in those that are plain to see, and ask if in doubt."""

from dataclasses import replace
from typing import Any

from ...cautions import Caution, prefixed
from ...data.kinds import KINDS, NOT_IN_A_HISTORY, ROLES, KindName
from ...errors import InputError
from ...lexicon import says
from ...sentences import Sentence, options_of
from ..cells.dates import DATE_ORDERS
from ..cells.numerals import check_mark
from ..cells.vocabulary import NO_STORED_VALUE
from ..messages import AmbiguityError, Offers, Quoted, listing, quote, shorten
from ..records.histories.register import looks_like_register
from ..records.histories.spellings import with_one_spelling
from ..records.joined import joined_parts, with_joined_columns
from ..records.selection import COLUMN_ROLES, JOINED_ROLES, Selection
from ..tables.table import Table
from .guesser import Guesser
from .hints import AS_HISTORY, dated_history
from .meanings import NOUNS, summed_by
from .values import rank_columns

_NEEDED = {
    "cost": "the cost of each repair",
    "history": "the cost of each repair",
    "duration": "how long each repair took",
    "lifetime": "the age of each unit when it failed",
    None: "a cost, a repair time or an age for each row",
}
_NEEDS = (
    ("start_column", "end_column"),
    ("end_column", "start_column"),
    ("failed_value", "event_column"),
    ("downtime_column", "date_column"),
    ("inflation", "date_column"),
)
_OF_A_HISTORY = ("asset_column", "date_column", "age_column", "column", "downtime_column", "end_column", "event_column")
_EXCLUDES = {
    "add_column": ("start_column", "upper_column"),
    "order_column": ("count_column", "upper_column", "entry_column"),
    "asset_column": ("entry_column", "count_column", "upper_column"),
    "upper_column": ("start_column",),
}


def settle(table: Table, given: Selection) -> tuple[Selection, list[str]]:
    """Validates and completes the selection `given`, and returns it with notes on what was guessed.

    Column names are resolved to the table's own spelling, and the roles that the reading needs are filled in.
    """
    if given.kind not in (None, *KINDS):
        raise InputError(f"The kind of data must be one of {', '.join(KINDS)}.")
    check_mark(given.decimal)
    if given.date_order not in (None, *DATE_ORDERS):
        raise InputError(f"The date order must be {' or '.join(DATE_ORDERS)}.", "date_order")
    if unknown := [value for value in given.merge if value not in ROLES["merge"].choices]:
        raise InputError(f"Merge rows, visits or spellings, not {quote(unknown[0])}.", "merge")
    given = _with_joined_names(table, given)
    table = with_joined_columns(table, given)
    given = replace(given, where=tuple(test.meant_for(table) for test in given.where))
    if given.kind in ("cost", "duration") and (given.mode_column or given.covariate):
        if not given.is_history:
            raise InputError("Failure modes and conditions apply to lifetimes only.", "mode_column", "covariate")
        given = replace(given, mode_column=None, covariate=())  # they serve the same history's other questions
    lacks_column = not all(table.has(name) for name in (given.date_column, given.age_column) if name)
    if lacks_column and looks_like_register(table):
        _ask_for_sheet(table)
    # A history's groups may be a column of its register.
    roles = [role for role in COLUMN_ROLES if role != "group_column" or not given.is_history]
    names: dict[str, Any] = {role: table.resolve(name) for role in roles if (name := getattr(given, role)) is not None}
    given = replace(given, add_column=tuple(dict.fromkeys(map(table.resolve, given.add_column))), **names)
    ignored = (table.resolve(name) if table.has(name) else name for name in given.ignore_column)  # or the register's
    given = replace(given, ignore_column=tuple(ignored))
    return _settle_history(table, given) if given.is_history else (_settle_sample(table, given), [])


def _with_joined_names(table: Table, given: Selection) -> Selection:
    """The selection with the table's own spelling of each part of "A+B"."""
    names: dict[str, Any] = {}
    for role in JOINED_ROLES:
        name = getattr(given, role)
        if name and "+" in name and not table.has(name):
            names[role] = "+".join(joined_parts(table, name))
    return replace(given, **names)


def guessed(selection: Selection, given: Selection) -> str:
    """The roles that `selection` has and `given` lacks, in words: "Van" as the asset, "Day" as the date."""
    meanings = dict.fromkeys(_OF_A_HISTORY, "the cost") if selection.is_history else {}  # also sets the order
    meanings |= {role.name: role.meaning for role in ROLES.values() if role.meaning}
    taken = ((getattr(selection, role), meaning) for role, meaning in meanings.items() if not getattr(given, role))
    return ", ".join(f"{quote(name)} as {meaning}" for name, meaning in taken if name)


def _settle_sample(table: Table, selection: Selection) -> Selection:
    selection = replace(selection, covariate=tuple(dict.fromkeys(map(table.resolve, selection.covariate))))
    _check_sample(selection)
    if selection.column or selection.start_column:
        return selection
    # Values that follow an asset's earlier ones are its ages.
    wanted = replace(selection, kind=selection.kind or ("lifetime" if selection.asset_column else None))
    try:
        return replace(selection, column=_choose_column(table, wanted))
    except AmbiguityError as question:
        if sums := summed_by(table):
            raise InputError(sums) from None
        raise question if wanted.kind == "cost" else _with_other_readings(question, table, wanted) from None


def _settle_history(table: Table, given: Selection) -> tuple[Selection, list[str]]:
    if given.kind == "duration" and given.column and not given.downtime_column and not says(given.column, "cost"):
        given = replace(given, column=None, downtime_column=given.column)
    if not (given.column or given.age_column) and (sums := summed_by(table)):
        raise InputError(sums)
    guesser = Guesser(table, given, is_known=True)
    _check_history(table, guesser.fill("date_column", "asset_column", "age_column"))
    if not (given.date_column or given.age_column):
        if given.kind != "history" and not guesser.selection.asset_column:
            raise _kinds_need_a_history()
        if "spellings" in given.merge and guesser.selection.asset_column:
            guesser.table = with_one_spelling(guesser.table, guesser.selection.asset_column)
        if given.kind == "history":
            guesser.fill("end_column", "column")
        guesser.fill("event_column")
    table, selection = guesser.table, guesser.selection
    if selection.kind == "duration" and not (selection.downtime_column or selection.end_column):
        selection = replace(selection, downtime_column=_choose_column(table, selection))
    if not selection.column and (selection.kind == "cost" or selection.add_column):
        selection = replace(selection, column=_choose_column(table, replace(selection, kind="cost")))
    elif selection.kind != "duration":
        selection = guesser.fill("column")
    notes = [f"This takes {taken}."] if (taken := guessed(selection, given)) else []
    if not selection.asset_column:
        text = "No column names the asset, so all rows are read as those of one unit."
        notes.append(Caution(text, "asset_column", code="no-asset-column"))
    elif not given.asset_column and not guesser.is_sure_of_asset():
        template, column = "{column} was taken to name the units only because its values recur.", selection.asset_column
        notes.append(Caution(template, "asset_column", "ignore_column", code="unit-guessed", column=Quoted(column)))
    return selection, notes


def _check_sample(selection: Selection) -> None:
    def label(role: str) -> str:
        return ROLES[role].label.lower()

    if selection.kind_column or selection.planned_value:
        raise _kinds_need_a_history()
    if "visits" in selection.merge:
        raise InputError("Visits belong to a history: name the date or the age of each job.", "date_column", "merge")
    if "spellings" in selection.merge and not selection.asset_column:
        raise InputError("To merge the spellings of units' names, name their column.", "asset_column", "merge")
    for role, needed in _NEEDS:
        if getattr(selection, role) and not getattr(selection, needed):
            raise InputError(f"The {label(needed)} is needed as well as the {label(role)}.", needed, role)
    for role, others in _EXCLUDES.items():
        for other in others:
            if getattr(selection, role) and getattr(selection, other):
                raise InputError(f"Choose the {label(role)} or the {label(other)}, not both.", role, other)
    if selection.start_column and selection.column:
        raise InputError("Give either a column of values or a start and an end, not both.", "column")
    if (selection.since or selection.as_of) and not selection.start_column:
        text = "The start and end of the records apply to dates: name a start and an end column, or a history's dates."
        raise InputError(text, "since" if selection.since else "as_of", "date_column")
    if selection.column in replace(selection, column=None, group_column=None, add_column=(), ignore_column=()).columns:
        raise InputError(f"Column {quote(selection.column or '')} cannot hold the values and also describe them.")


def _kinds_need_a_history() -> InputError:
    found = "Kinds of job belong to a history: name the asset, and the date or the age of each job."
    remedy = "If each row is a whole life, name an event column and the values that mean failed."
    return InputError(f"{found} {remedy}", "asset_column", "date_column", "age_column", "event_column")


def _check_history(table: Table, selection: Selection) -> None:
    if not selection.date_column and not selection.age_column:
        _ask_for_sheet(table)
        need = "A history needs the date of each work order, or its unit's age or meter reading."
        raise InputError(f"{need} The columns are {listing(table.columns)}.", "date_column", "age_column")
    for role in NOT_IN_A_HISTORY:
        if getattr(selection, role):
            raise InputError(f"A history has no use for the {ROLES[role].label.lower()}.", role)
    if selection.order_column and selection.count_column:
        raise InputError("Choose the work order column or the count column, not both.", "order_column", "count_column")
    if selection.planned_value and not selection.kind_column:
        raise InputError("Name the column that holds the planned kinds of job.", "kind_column")
    if "visits" in selection.merge and selection.count_column:
        raise InputError("Merge the lines of a visit or count rows by a column, not both.", "merge", "count_column")
    for role in ("since", "as_of", "inflation", "end_column"):
        if getattr(selection, role) and not selection.date_column:
            raise InputError("This needs the dates of the work orders.", role, "date_column")
    if selection.entry_column and not selection.age_column:
        raise InputError("Dated records take no entry ages: give a register of in-service dates.", "entry_column")
    if selection.inflation is not None and not -0.5 <= selection.inflation < 1:
        raise InputError("Give inflation as a share a year, from −0.5 to below 1: 0.03 for 3%.", "inflation")
    roles = [name for role in _OF_A_HISTORY if (name := getattr(selection, role))]
    if twice := [name for name in roles if roles.count(name) > 1]:
        raise InputError(f"Column {quote(twice[0])} cannot play two parts in a history.")


def _ask_for_sheet(table: Table) -> None:
    if others := [name for name in table.sheets if name != table.sheet]:
        text = f"Sheet {quote(table.sheet or '')} has no dates or ages of work orders."
        raise AmbiguityError(f"{text} The workbook also has {listing(others)}.", "sheet", others)


def _choose_column(table: Table, selection: Selection) -> str:
    """The name of the unassigned column that holds the selection's kind of value, such as costs or lifetimes.

    Raises an error that asks the user to choose if several columns suit, or none clearly does.
    """
    suggestion, ranked = rank_columns(table, selection.kind, selection.columns)
    if suggestion.column and suggestion.sure:
        return suggestion.column
    if not suggestion.plausible:
        raise _none_suits(table, selection.kind, suggestion.unlike)
    first, parts = suggestion.plausible[0], suggestion.parts
    offers: Offers = {shorten(name): {"column": name} for name in suggestion.plausible}
    if len(offers) < len(suggestion.plausible):  # long names that differ only at their ends
        offers = {name: {"column": name} for name in suggestion.plausible}
    text = Sentence(f"Choose the column to read, from {listing(suggestion.plausible)}.", "column")
    if parts:
        text = Sentence(f"{text} If {listing(parts)} are parts of one job, add them.", "column", "add_column")
        offers = {shorten(" + ".join(parts), 60): {"column": parts[0], "add_column": parts[1:]}} | offers
    elif len(suggestion.plausible) == 1:
        found = f"Column {quote(first)} seems to be a price for one item, and the file has quantities but no line"
        remedy = "Add a column of totals, or choose this one if it is the cost of each job."
        text = Sentence(f"{found} totals. {remedy}", "column")
    if empty := [name for name in suggestion.plausible if set(table.sample(name)) == {NO_STORED_VALUE}]:
        text = prefixed(f"Column {quote(empty[0])} holds formulas with no stored value. ", text)
    raise AmbiguityError(text, "column", ranked, offers)


def _none_suits(table: Table, kind: KindName | None, unlike: dict[str, str]) -> AmbiguityError:
    if not unlike:
        text = f"No column seems to hold usable numbers. The columns are {listing(table.columns)}."
        return AmbiguityError(text, "column", table.columns, {}, is_choice=False)
    telling = sorted(unlike, key=lambda name: unlike[name] not in (*NOUNS.values(), "times"))[:3]
    found = ", ".join(f"{quote(name)} seems to hold {unlike[name]}" for name in telling)
    text = f"This needs {_NEEDED[kind]}, and no column seems to have that: {found}."
    return AmbiguityError(text, "column", unlike, {}, is_choice=False)


def _with_other_readings(question: AmbiguityError, table: Table, selection: Selection) -> AmbiguityError:
    """The question about the column, with offers to read times between two columns or from a history's dates."""
    guesser, text, options = Guesser(table, selection), str(question), ["column", *options_of(str(question))]
    offers: Offers = {}
    if bounds := guesser.upper_column():
        lower, upper = bounds["column"], bounds["upper_column"]
        text += f" Failures found at inspections may lie between {quote(lower)} and {quote(upper)}."
        offers[f"Between {shorten(lower)} and {shorten(upper)}"] = bounds
        options.append("upper_column")
    if span := guesser.start_column():
        start, end = span["start_column"], span["end_column"]
        text += f" The time from {quote(start)} to {quote(end)} can be read instead."
        offers[f"From {shorten(start)} to {shorten(end)}"] = span
        options += ["start_column", "end_column"]
    is_history_wanted = selection.kind == "lifetime" or (not selection.kind and not question.is_choice)
    if is_history_wanted and (dated := dated_history(table, selection)):
        roles = f"{quote(dated['asset_column'])}, dated by {quote(dated['date_column'])}"
        text += f" The rows look like a history: the repairs of each {roles}."
        offers[AS_HISTORY] = dated
        options += ["asset_column", "date_column"]
    sentence = Sentence(text, *dict.fromkeys(options))
    return AmbiguityError(sentence, "column", question.choices, offers | question.offers, question.is_choice)
