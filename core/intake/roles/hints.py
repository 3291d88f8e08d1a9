"""Point out the other readings of a table that would change the answer, each with an offer to take it."""

from dataclasses import fields, replace

from ...arrays import Flags
from ...cautions import Caution
from ...lexicon import is_term, says, words
from ...sentences import Sentence, options_of
from ..cells.vocabulary import is_value
from ..messages import Offers, Quoted, caution_if, listing, quote, shorten
from ..records.events import event_offers, is_doubtful_flag
from ..records.selection import Reading, Selection, unused_columns
from ..tables.table import Table
from .date_columns import doubt_date
from .guesser import Changes, Guesser, suggest_history
from .meanings import COUNTS, NOUNS, Meaning, holds_cents, holds_dates, meaning_of, named, summed_by
from .unit_columns import doubt_unit
from .values import is_part_of_cost, sampled_numbers

AS_HISTORY = "Read as a repair history"
_SEARCHED_COLUMNS = 30
# For a column that seems to have a role and was not given it: what that means for the answer, and the button.
_UNUSED = {
    "event_column": (
        "Column {column} looks like an event column but was not chosen: every row counts.",
        "Take events from",
    ),
    "entry_column": ("Column {column} may hold entry ages but was not chosen.", "Take entry ages from"),
    "downtime_column": ("Column {column} may hold downtimes but was not chosen.", "Take downtimes from"),
    "end_column": (
        "Column {column} may say when each unit came back, which gives downtimes.",
        "Take returns to service from",
    ),
    "count_column": (
        "Each row counted once, but {column} may say how many units or jobs it stands for.",
        "Count rows by",
    ),
    "order_column": (
        "Numbers repeat in {column}. If such lines are one job, sum them: each counted as one.",
        "Sum lines by",
    ),
    "upper_column": ("Column {column} may hold upper ends, but each value was read as exact.", "Take upper ends from"),
}


class Hints:
    """The `notes` on columns that a reading left unused or may have mistaken, and the `offers` that answer them."""

    def __init__(self, table: Table, selection: Selection, reading: Reading, kept: Flags) -> None:
        self.table, self.selection, self.reading = table, selection, reading
        self.guesser, self.free = Guesser(table, selection, kept=kept), unused_columns(table, selection)
        self.notes: list[str] = []
        self.offers: Offers = {}
        if any("all_sheets" in options_of(note) for note in table.notes):
            self.offers["Read all sheets"] = {"all_sheets": True}
        if selection.is_history:
            self._check_history()
        else:
            self._check_sample()

    def _add(self, note: str, offers: Offers | None = None) -> None:
        self.notes.append(note)
        self.offers |= offers or {}

    def _point_out(self, role: str, matters: bool = True) -> None:
        """Note an unused column that seems to have this role: as a caution if it `matters` to the answer."""
        changes: Changes = {} if getattr(self.selection, role) else getattr(self.guesser, role)()
        if not changes or changes[role] not in (*self.free, self.selection.column):
            return
        name, (text, button) = changes[role], _UNUSED[role]
        offers = {f"{button} {shorten(name)}": changes}
        if role == "event_column" and not self.selection.is_history:
            offers = event_offers(self.table, name) if matters else {}
        code = "unused-" + role.replace("_", "-")
        self._add(caution_if(matters, Caution(text, role, code=code, column=Quoted(name))), offers)

    def _check_history(self) -> None:
        self._point_out("event_column")
        self._point_out("order_column")
        self._point_out("downtime_column", matters=False)
        self._point_out("end_column", matters=False)
        selection = self.selection
        if not selection.order_column:
            self._point_out("count_column", matters=not selection.column)  # beside a cost, often of parts
        if selection.kind in ("history", "cost"):
            self._check_costs(costs := [name for name in self.guesser.costs() if name in self.free])
            if not costs and not selection.column:
                self._check_unread_costs()
        if selection.kind == "lifetime" and selection.age_column and not selection.kind_column:
            text = (
                f"Where a repair counts as making the unit new, its lives are the gaps in {quote(selection.age_column)}"
                ". To read ages since new instead, name that as the column of values."
            )
            self._add(Sentence(text, "column"))

    def _check_unread_costs(self) -> None:
        for name in self.free:
            cells = self.table.sample(name, 30) if says(name, "cost") and not says(name, "no_bill") else []
            if odd := [cell for cell in cells if any(map(str.isdigit, cell)) and not is_value(cell)]:
                template = "No costs were read: {column} has cells such as {example}. Is a sign garbled?"
                return self._add(
                    Caution(template, "encoding", code="garbled-costs", column=Quoted(name), example=Quoted(odd[0]))
                )
        for name in self.free[:_SEARCHED_COLUMNS]:
            if holds_cents(self.table, name) and not says(name, "in_service", "retired", "money"):
                template = "No costs were read, but {column} has numbers that look like money."
                caution = Caution(template, "column", "ignore_column", code="unread-costs", column=Quoted(name))
                return self._add(caution, {f"Take the costs from {shorten(name)}": {"column": name}})
        return None

    def _check_sample(self) -> None:
        table, selection, column = self.table, self.selection, self.reading.column
        meaning = (meaning_of(table, selection.column) if selection.column else None) or Meaning()
        # Without a model, as when a file is only shown or fitted, the column says which kind it is.
        kinds = {selection.kind} if selection.kind else set(meaning.kinds)
        if not kinds and says(column, "actual", "total") and named(table, "cost", "part"):
            kinds = {"cost"}
        are_costs = kinds == {"cost"}
        are_lives = ("lifetime" in kinds or not kinds) and bool(selection.kind or not says(column, "brief_time"))
        self._check_column(meaning, are_costs)
        if are_costs:
            costs = [name for name in self.free if (other := meaning_of(table, name)) and other.fits("cost")]
            self._check_costs(costs)
        elif selection.column:
            self._point_out("upper_column")
        if not (are_lives and self._check_modes()):
            self._check_events(matters=not are_costs)
        if not are_costs and not selection.asset_column:
            self._point_out("entry_column")
        has_own_rows = not (selection.order_column or selection.asset_column or selection.count_column)
        is_line_total = are_costs and says(column, "total")  # which has its quantity in it
        if has_own_rows and not (are_lives and self._check_tally()) and not is_line_total:
            self._point_out("count_column", matters=not are_costs)
        if not selection.count_column and selection.kind != "lifetime":
            self._point_out("order_column")
        if not selection.count_column and not selection.start_column:
            self._check_assets(are_lives)
        self._check_labels()
        if sums := summed_by(table):
            self._add(Caution(sums, code="table-of-sums"))
        if selection.asset_column and are_lives:
            text = (
                f"{quote(column)} was read as ages since new, with each repair leaving the unit as old as it was. If a "
                "repair makes it as good as new, name it as the age column: the gaps are then the lives."
            )
            self._add(Sentence(text, "age_column"))

    def _check_column(self, meaning: Meaning, are_costs: bool) -> None:
        column = self.selection.column or ""
        kind = self.selection.kind or ("lifetime" if self.selection.asset_column else None)
        if kind and (what := meaning.unlike(kind)) and (meaning.kinds or what == COUNTS):
            template, read_as = "Column {column} seems to hold {what}, but was read as {kind}.", NOUNS[kind]
            self._add(Caution(template, "column", code="other-kind", column=Quoted(column), what=what, kind=read_as))
        elif says(column, "estimate", "rate"):
            template = "Going by its name, {column} holds estimates or rates, and not what each job came to."
            self._add(caution_if(are_costs, Caution(template, "column", code="estimates", column=Quoted(column))))

    def _check_costs(self, costs: list[str]) -> None:
        """Point out the unused columns of money, `costs`, if none was read or they are parts of the cost."""
        selection, parts = self.selection, tuple(filter(is_part_of_cost, costs))
        adding = f"Add {shorten(' and '.join(parts))}"
        if costs and not selection.column:
            offers: Offers = {adding: {"column": parts[0], "add_column": parts[1:]}} if len(parts) > 1 else {}
            offers |= {f"Take the costs from {shorten(name)}": {"column": name} for name in costs[:4]}
            template = "No costs were read, since they could be in {columns}."
            self._add(Caution(template, "column", "add_column", code="several-costs", columns=listing(costs)), offers)
        elif parts and says(selection.column or "", "part"):
            template = "Column {column} may be part of the cost too, but was not added."
            caution = Caution(template, "add_column", code="unadded-cost", column=Quoted(parts[0]))
            self._add(caution, {adding: {"add_column": (*selection.add_column, *parts)}})

    def _check_modes(self) -> bool:
        """Point out an unused column of failure modes.

        Returns whether the caution also says that units still running were counted as failed.
        """
        selection = self.selection
        found = None if selection.mode_column or selection.covariate else self.guesser.failure_modes()
        if found is None or found[0] not in (*self.free, selection.event_column):
            return False
        column, modes, marks_running = found
        if column == selection.event_column and len(selection.failed_value) < len(modes):
            return False  # the user is looking at some modes only
        template = (
            "{column} seems to name failure modes, which may age differently. "
            "Fit each mode, or wear-out may stay hidden."
        )
        is_only_event_column = self.guesser.event_column().get("event_column") in (None, column)
        all_failed = marks_running and self.reading.event is None and is_only_event_column
        if all_failed:
            template += " It also marks units still running, and every row now counts as failed."
        options = ("mode_column", "event_column") if all_failed else ("mode_column",)
        offers: Offers = {"Fit each mode": {"mode_column": column}}
        if all_failed:
            offers |= event_offers(self.table, column)
        self._add(Caution(template, *options, code="unused-modes", column=Quoted(column)), offers)
        return all_failed

    def _check_events(self, matters: bool) -> None:
        """Caution if the event column's 1 may mean still running, or else point out an event column that is unused.

        The note on an unused one is a caution only if it `matters` to the answer.
        """
        column = self.selection.event_column
        if column and not self.selection.failed_value and is_doubtful_flag(self.table, column):
            template = "1 in {column} was read as failed or finished, but some programs write 1 for still going."
            caution = Caution(template, "failed_value", code="doubtful-flag", column=Quoted(column))
            self._add(caution, {"0 means failed": {"failed_value": ("0",)}})
        elif self.reading.event is None and not self.selection.mode_column:
            self._point_out("event_column", matters)

    def _check_tally(self) -> bool:
        """Adds a caution if an unused column seems to count survivors, as in a life table. Returns whether it did."""
        for name in self.free:
            if is_term(words(name), "count_still_running") and sampled_numbers(self.table, name).max() > 2:
                text = (
                    "{column} seems to count units still running, which were not read. Give failed and running "
                    "units rows of their own, with a count column and an event column."
                )
                self._add(Caution(text, "count_column", "event_column", code="life-table", column=Quoted(name)))
                return True
        return False

    def _check_assets(self, are_lives: bool) -> None:
        selection, column = self.selection, self.reading.column
        dated = dated_history(self.table, selection) if selection.kind or selection.asset_column else {}
        offers: Offers = {AS_HISTORY: dated} if dated else {}
        if not are_lives or selection.asset_column:
            if dated:
                roles = f"{quote(dated['asset_column'])} and {quote(dated['date_column'])}"
                text = f"With {roles}, the rows can be read as a history, which also gives the time between repairs."
                self._add(Sentence(text, "asset_column", "date_column"), offers)
        elif (asset := self.guesser.asset_column().get("asset_column")) in self.free:
            repeating = f"Names repeat in {quote(asset)}"
            if says(column, "time_between"):
                return self._add(f"{repeating}. Each time between failures was read as a life of its own.", offers)
            if self.reading.upper is None:
                ages = {"asset_column": asset, "age_column": column, "column": None}
                offers = {f"Read as the ages of each {shorten(asset)} at its repairs": ages} | offers
            template = (
                "Names repeat in {column}, so the rows may be a history of repairs and not independent lives. "
                "Each was read as a life from new."
            )
            self._add(Caution(template, "asset_column", code="looks-like-a-history", column=Quoted(asset)), offers)
        return None

    def _check_labels(self) -> None:
        for name in filter(None, (*(test.column for test in self.selection.where), self.selection.group_column)):
            if self.table.is_outline(name) and name != self.selection.mode_column:
                template = "{column} seems to name each group on its first row only. The rows below count as blank."
                self._add(Caution(template + " Fill the names down.", code="names-not-filled", column=Quoted(name)))


def doubt_unit_and_date(table: Table, selection: Selection) -> tuple[list[str], Offers]:
    """Cautions if a history's column of units or of dates may be the wrong one, and offers of other columns.

    A column of units that the user chose against the guess is not doubted.
    """
    notes: list[str] = []
    offers: Offers = {}
    if not selection.is_history:
        return notes, offers
    asset, date = selection.asset_column, selection.date_column
    if asset and "+" not in asset:
        doubts, remedies = doubt_unit(table, asset, date, unused_columns(table, selection))
        unaided = Guesser(table, replace(selection, asset_column=None), is_known=True)
        if doubts and unaided.asset_column().get("asset_column") == asset:
            notes, offers = doubts, remedies
    if date:
        doubts, remedies = doubt_date(table, date, Guesser(table, selection).dates_of_jobs())
        notes, offers = notes + doubts, offers | remedies
    return notes, offers


def dated_history(table: Table, selection: Selection) -> Changes:
    """The changes that would read the table as a dated history, or none if it has no assets and dates."""
    has_dates = any(holds_dates(table, name) for name in table.columns[:100])
    history = suggest_history(table, selection.kind, selection.asset_column) if has_dates else None
    if not history or not history.date_column:
        return {}
    roles = {role.name: value for role in fields(history) if (value := getattr(history, role.name))}
    if selection.column and selection.kind in ("cost", "duration"):
        roles["column" if selection.kind == "cost" else "downtime_column"] = selection.column
    roles.pop("kind", None)
    return {"column": None, "event_column": None, "entry_column": None} | roles
