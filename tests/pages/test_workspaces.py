"""What the server keeps for a browser, and what a link can and cannot bring back."""

import asyncio
import datetime
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.intake import Filter
from core.models import CostLimit, LimitByAge
from core.scenario.file import dump_scenario
from pages.ui.browser import internals, server, workspaces
from pages.ui.browser.links import apply_query, to_query
from pages.ui.browser.workspaces import KEPT_HOURS, Workspaces
from pages.ui.state.data_state import UPLOAD
from pages.ui.state.model_state import FROM_FILE, PageState
from pages.ui.uploads.upload import File

ORDERS = File(
    "orders.csv",
    b"Asset,Date,Type,Cost\n"
    + b"".join(
        f"{'AB'[row % 2]},2024-{row % 12 + 1:02}-{row + 1:02},{'xy'[row % 3 == 0]},{50 * (row % 5) ** 3}\n".encode()
        for row in range(24)
    ),
)


def working():
    state = PageState.of(CostLimit)
    state.choose_mode(UPLOAD)
    state.upload.open(ORDERS)
    history = {"asset_column": "Asset", "date_column": "Date", "as_of": datetime.date(2025, 1, 31), "inflation": 0.03}
    state.upload.change(column="Cost", where=(("Type", "x"),), drop_zeros=True, **history)
    state.settings.values["order_cost"] = 777.0
    state.follow_upload()
    return state


def test_a_link_with_the_browsers_own_file_brings_everything_back():
    state, later = working(), PageState.of(CostLimit)
    assert apply_query(later, to_query(state), {state.upload.latest.token: state.upload.latest}.get) == []
    later.follow_upload()
    assert dump_scenario(later.scenario()) == dump_scenario(state.scenario())
    assert later.scenario().model.from_data == ("mean_life",)


def test_a_stranger_gets_no_answer_until_they_bring_the_file():
    state, stranger = working(), PageState.of(CostLimit)
    query = to_query(state)
    apply_query(stranger, query)
    stranger.follow_upload()
    assert stranger.is_waiting and to_query(stranger) | {"upload": query["upload"]} == query
    stranger.upload.open(ORDERS)
    stranger.follow_upload()
    assert not stranger.is_waiting and dump_scenario(stranger.scenario()) == dump_scenario(state.scenario())


@pytest.mark.parametrize("query", [{"upload": ["true"]}, {"upload": ["0badf00d"], "as_of": ["soon"]}])
def test_a_link_to_another_file_is_never_answered_with_this_one(query):
    state = working()
    apply_query(state, query)
    assert state.is_waiting


def test_a_missing_file_of_costs_is_waited_for_too():
    state, stranger = PageState.of(LimitByAge), PageState.of(LimitByAge)
    state.settings.forms["costs"] = FROM_FILE
    state.others["costs"].open(File("costs.csv", b"cost\n100\n300\n"))
    apply_query(stranger, to_query(state))
    assert stranger.is_waiting and not state.is_waiting


def test_a_second_tab_changes_nothing_in_the_first():
    first = working()
    second = first.copy()
    second.settings.values["order_cost"] = 1.0
    second.upload.change(where=())
    assert (first.values["order_cost"], first.upload.latest.selection.where) == (777, (Filter("Type", "x"),))


def test_a_question_about_a_new_file_hides_the_answer_for_the_old_one():
    state = working()
    state.upload.open(File("two.csv", b"Cost A,Cost B\n1,5\n7,2\n9,4\n"))
    assert state.is_waiting
    state.upload.change(**state.upload.latest.error.offers["Cost B"])
    assert not state.is_waiting and state.origin.sample.values.tolist() == [5, 2, 4]


def test_workspaces_expire_and_the_longest_unused_give_way(monkeypatch):
    store = Workspaces()
    for hours, secret in enumerate(("new", "old", "older")):
        store.open(secret).keep_file(working().upload.latest)
        store.find(secret).used = -3600.0 * hours
    store.tidy(now=3600 * (KEPT_HOURS - 1.5))
    assert [bool(store.find(secret)) for secret in ("new", "old", "older", "unknown")] == [True, True, False, False]
    monkeypatch.setattr(workspaces, "MOST_BYTES", store.find("new").size + 1)
    store.tidy(now=0)
    assert store.find("new") and not store.find("old")
    store.find("new").forget()
    assert store.open("new").attempts() == []
    losses = [store.open(secret).loss for secret in ("new", "old", "older", "unknown")]
    assert losses == [workspaces.FORGOTTEN, workspaces.CROWDED_OUT, workspaces.EXPIRED, ""]


def test_tidying_goes_on_without_streamlits_internals_and_each_loss_is_logged_once(monkeypatch, caplog):
    for module in ("streamlit.runtime", "streamlit.runtime.scriptrunner"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setattr(internals, "_reported", set())
    monkeypatch.setattr(server, "_TIDY_SECONDS", 0)
    monkeypatch.setattr(server, "WORKSPACES", store := Workspaces())

    async def expire_twice():
        async with server.housekeeping(None):
            for secret in ("first", "second"):
                store.open(secret).used = 0.0
                for _ in range(3):
                    await asyncio.sleep(0)
                assert store.find(secret) is None

    with ThreadPoolExecutor() as pool:  # Playwright may have a loop running in this thread
        pool.submit(asyncio.run, expire_twice()).result()
    internals.release_upload("a file")
    internals.rerun_other_tabs("workspace")
    assert [record.name for record in caplog.records] == [internals.__name__] * 3
