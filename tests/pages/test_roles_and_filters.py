"""Roles and filters as the pages set them, and their way through a link."""

import pytest

from core.intake import Filter
from core.models import MODELS
from core.scenario.file import dump_scenario
from pages.ui.browser.links import apply_query, to_query
from pages.ui.state.data_state import UPLOAD
from pages.ui.state.model_state import PageState
from pages.ui.uploads.column_roles import role_changes
from pages.ui.uploads.upload import File, Upload

WORK = ("Bucket cylinder", "Boom cylinder", "Bucket teeth")
ORDERS = File(
    "orders.csv",
    b"Machine,No,Time,Date,Entered,Type,Work,Cost\n"
    + "".join(
        f"{'AB'[row % 2]},{row % 4 // 2},08:30,2024-03-{row + 1:02},2024-04-{row + 1:02},"
        f"{'Swap' if row % 6 == 5 else 'Fault'},{WORK[row % 3]},{100 + row**3}\n"
        for row in range(24)
    ).encode(),
)


def orders():
    upload = Upload("history")
    upload.open(ORDERS)
    upload.change(asset_column="Machine", date_column="Date", column="Cost")
    return upload


def give(upload, column, role, before=None):
    upload.change(**role_changes(upload.latest.table, upload.latest.selection, column, before, role))
    return upload.latest.selection


def test_two_columns_with_one_role_are_joined_until_one_gives_it_up():
    upload = orders()
    assert give(upload, "No", "asset_column").asset_column == "Machine+No"
    assert sorted(upload.latest.data.history.names) == ["A 0", "A 1", "B 0", "B 1"]
    assert give(upload, "Machine", None, before="asset_column").asset_column == "No"


def test_a_date_is_joined_to_a_time_but_takes_the_place_of_another_date():
    upload = orders()
    assert give(upload, "Entered", "date_column").date_column == "Entered"
    assert give(upload, "Time", "date_column").date_column == "Entered+Time"
    assert upload.latest.error is None
    assert give(upload, "Date", "date_column").date_column == "Date"


def test_narrowing_adds_words_up_and_replaces_a_value():
    upload = orders()
    upload.narrow("Work", "bucket", contains=True)
    upload.narrow("Work", "cyl", contains=True)
    assert len(upload.data.history.age) == 8
    upload.set_filter("Work", "~", ())
    upload.narrow("Type", "Fault")
    upload.narrow("Type", "Swap")
    assert upload.latest.selection.where == (Filter("Type", "Swap"),)


@pytest.mark.parametrize(
    "choices",
    [
        {"where": ("Type!=Swap", "Work~cyl", "Work!~boom")},
        {"asset_column": "Machine+No", "date_column": "Date+Time", "merge": ("rows", "visits")},
        {"kind_column": "Type", "planned_value": ("Swap",), "end_column": "Entered"},
    ],
)
def test_a_link_carries_every_choice_on_the_reading(choices):
    state, stranger = (PageState.of(MODELS["fleet-plan"]) for _ in range(2))
    state.choose_mode(UPLOAD)
    state.upload = orders()
    state.upload.change(**choices)
    state.follow_upload()
    assert state.upload.latest.error is None and apply_query(stranger, to_query(state)) == []
    stranger.upload.open(ORDERS)
    stranger.follow_upload()
    assert dump_scenario(stranger.scenario()) == dump_scenario(state.scenario())


@pytest.mark.parametrize("prefers_history", [False, True])
def test_rising_ages_of_recurring_units_are_a_history_where_the_page_prefers_one(prefers_history):
    rows = "".join(f"P{unit},{100 * step + 7 * unit}\n" for unit in range(4) for step in range(1, 6))
    upload = Upload("lifetime", prefers_history=prefers_history)
    upload.open(File("ages.csv", f"Unit,Age\n{rows}".encode()))
    assert (upload.data.history is not None) == prefers_history
