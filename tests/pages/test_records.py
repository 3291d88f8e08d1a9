"""One set of records: which pages open on it, and where its reading and its prices go."""

from dataclasses import replace
from pathlib import Path

import pytest

from core.models import MODELS
from core.scenario.file import dump_scenario, load_scenario
from pages.ui.browser.links import apply_query, to_query
from pages.ui.state.data_state import EXAMPLE, UPLOAD
from pages.ui.state.model_state import PageState
from pages.ui.uploads.upload import File, UnusableFileError, Upload

RELEASED = Path(__file__).parents[1] / "released"
ORDERS = File("orders.csv", (RELEASED / "van_orders.csv").read_bytes())
REGISTER = File("vans.csv", (RELEASED / "van_register.csv").read_bytes())
JOBS = File("jobs.csv", b"Type,Labour cost,Parts cost,Repair hours\na,10,1,2\nb,20,3,4\na,70,9,8\n")


def on_start(file, kind=None, **changes):
    upload = Upload(kind)
    upload.open(file)
    if changes:
        upload.change(**changes)
    return upload


def page(command, upload, state=None):
    state = state or PageState.of(MODELS[command])
    state.open_on(upload.held)
    state.follow_upload()
    return state


def priced_vans():
    start = on_start(ORDERS, "history", register=REGISTER.table(), where=(("Type", "Breakdown"),))
    state = page("fleet-plan", start)
    state.settings.values["replacement_cost"] = 45000.0
    state.settings.asked["unit"] = "V07"
    return start, state


@pytest.mark.parametrize(
    ("file", "kind", "commands"),
    [
        (ORDERS, "history", {"fleet-plan", "cost-limit", "age-replacement"}),
        (File("costs.csv", b"cost\n1\n5\n"), None, {"cost-limit"}),
        (File("lives.csv", b"km\n1\n5\n"), None, {"age-replacement"}),
        (File("numbers.csv", b"1\n5\n"), "cost", {"cost-limit"}),
        (REGISTER, None, set()),
    ],
)
def test_only_the_pages_that_can_use_the_records_open_on_them(file, kind, commands):
    start = on_start(file, kind)
    every = ("fleet-plan", "cost-limit", "time-limit", "age-replacement")
    assert {command for command in every if page(command, start).mode == UPLOAD} == commands


def test_a_change_of_roles_reaches_each_page_that_they_suit_and_keeps_its_prices():
    start = on_start(JOBS, column="Labour cost")
    costs, times = page("cost-limit", start), page("time-limit", start)
    costs.settings.values["order_cost"] = 77.0
    start.change(column="Parts cost", where=(("Type", "a"),))
    assert page("cost-limit", start, costs).origin.sample.values.tolist() == [1, 9]
    assert page("time-limit", start, times).origin.sample.values.tolist() == [2, 8]
    assert costs.values["order_cost"] == 77


def test_a_chosen_example_stays_until_the_records_change():
    start, state = priced_vans()
    state.choose_mode(EXAMPLE)
    assert page("fleet-plan", start, state).mode == EXAMPLE
    start.change(drop_zeros=True)
    assert page("fleet-plan", start, state).mode == UPLOAD


@pytest.mark.parametrize("is_newer", [True, False])
@pytest.mark.parametrize("is_saved", [True, False])
def test_prices_and_reading_pass_only_to_a_newer_export(is_newer, is_saved):
    start, state = priced_vans()
    before = state.scenario()
    if is_saved:
        state = PageState.of(MODELS["fleet-plan"])
        state.load(load_scenario(dump_scenario(before)))
        start.take(state.upload.held)
    state.note_shown(state.scenario())
    start.open(replace(ORDERS, name="next.csv"), start.held)
    assert page("fleet-plan", start, state).is_waiting
    start.answer(is_newer)
    after = page("fleet-plan", start, state).scenario()
    state.note_shown(after)
    assert after.data.name == "next.csv" and bool(state.earlier) == is_newer
    if is_newer:
        assert after.advice.reply.details == before.advice.reply.details
    else:
        assert (after.placeholders, after.asked, after.data.filter) == (("replacement_cost",), {}, "")


def test_an_export_that_lacks_a_column_gives_no_answer_and_can_be_sent_again():
    _, state = priced_vans()
    for content in (ORDERS.content.replace(b"Type", b"Kind"), ORDERS.content):
        state.upload.open(File("next.csv", content), state.upload.held)
        state.upload.answer(True)
        state.follow_upload()
        assert state.is_waiting == ('no column "Type"' in str(state.upload.latest.error)) == (b"Kind" in content)
    assert (state.values["replacement_cost"], state.origin.filter) == (45000, 'Type is "Breakdown"')


@pytest.mark.parametrize("count", [2, 101])
def test_a_link_carries_prices_by_class_or_says_that_it_cannot(count):
    _, state = priced_vans()
    prices = {f"Depot: A={place}": {"replacement_cost": 100.5 + place} for place in range(count)}
    state.settings.group_parameters = dict(prices)
    stranger, query = PageState.of(MODELS["fleet-plan"]), to_query(state)
    complaints = apply_query(stranger, query)
    assert (stranger.settings.group_parameters, len(complaints)) == ((prices, 0) if count == 2 else ({}, 1))
    assert apply_query(state, query) == [] and state.settings.group_parameters == prices


def test_a_reset_returns_to_placeholders_or_to_the_example():
    _, state = priced_vans()
    state.reset()
    state.follow_upload()
    assert (list(state.placeholders), state.asked, state.units.time) == (["replacement_cost"], {}, "years")
    assert state.origin.filter
    state.choose_mode(EXAMPLE)
    state.settings.values["replacement_cost"] = 1.0
    state.reset()
    assert state.values == PageState.of(MODELS["fleet-plan"]).values


@pytest.mark.parametrize("change", [{"replacement_cost": ["1"]}, {"replacement_cost": ["x"]}, {"upload": ["0badf00d"]}])
def test_prices_that_a_link_replaces_can_be_brought_back(change):
    _, state = priced_vans()
    before, link = dump_scenario(state.scenario()), to_query(state) | {"replacement_cost": ["2"]}
    apply_query(state, link | change)
    apply_query(state, link | change | {"lead_time": ["0.1"]})  # a second link must not bury them
    assert "price of a new unit" in state.replaced_figures
    state.bring_figures_back()
    state.follow_upload()
    assert dump_scenario(state.scenario()) == before and not state.replaced_figures


def test_another_pages_query_costs_no_prices():
    _, state = priced_vans()
    query = to_query(state)
    del query["replacement_cost"], query["unit"]
    assert apply_query(state, query | {"example": ["of another page"]})
    assert (state.values["replacement_cost"], state.asked) == (45000, {"unit": "V07"})


def test_only_figures_that_were_typed_are_offered_back():
    state = PageState.of(MODELS["cost-limit"])
    apply_query(state, {"order_cost": ["100"]})
    apply_query(state, {"order_cost": ["200"]})
    assert not state.replaced_figures
    state.settings.values["order_cost"] = 300.0
    apply_query(state, {"order_cost": ["300"], "tab": ["Data"]})
    assert not state.replaced_figures
    apply_query(state, {"example": ["textbook"]})
    assert state.replaced_figures == ["order cost"]


@pytest.mark.parametrize(
    "content", [b"Name\nFirst\nSecond\n", b"Name,Phone\nFirst,5551\nSecond,5552\n", b"", b"%PDF\0\1"]
)
@pytest.mark.parametrize("is_stranger", [False, True])
def test_a_file_of_no_use_changes_nothing(content, is_stranger):
    _, state = priced_vans()
    if is_stranger:
        query, state = to_query(state), PageState.of(MODELS["fleet-plan"])
        apply_query(state, query)
    before = dict(vars(state.upload))
    with pytest.raises(UnusableFileError, match=r"wrong\.csv was not used"), state.upload.unchanged_if_unusable():
        state.upload.open(File("wrong.csv", content), state.upload.held)
    assert vars(state.upload) == before and state.settings.values["replacement_cost"] == 45000


def test_a_page_says_why_it_left_the_records_and_their_prices_come_back_with_them():
    start, state = priced_vans()
    assert page("fleet-plan", on_start(File("ages.csv", b"km\n1\n5\n")), state).mode == EXAMPLE
    assert "cannot use ages.csv" in state.notice and "orders.csv" in state.notice
    start.adopt(start.good.revised())
    assert page("fleet-plan", start, state).values["replacement_cost"] == 45000
