import dataclasses

import pytest

from core.models import MODELS, CostLimit, TimeLimit
from core.samples import EXAMPLES
from core.scenario.file import dump_scenario, load_scenario
from pages.ui.browser.links import apply_query, to_query
from pages.ui.display.text import inert
from pages.ui.inputs.controls import slider_stops
from pages.ui.state.data_state import LAW, UPLOAD
from pages.ui.state.model_state import PageState
from pages.ui.uploads.upload import File, Upload

EVERY_EXAMPLE = [(command, key) for command in EXAMPLES for key in EXAMPLES[command]]


def fresh(family):
    return PageState.of(family)


def uploaded(state, content):
    state.upload.open(File("file.csv", content))
    state.choose_mode(UPLOAD)
    state.follow_upload()
    return state


def test_an_upload_scales_what_the_user_has_not_set_and_an_example_loses_nothing():
    state = fresh(CostLimit)
    state.settings.values["lead_time"] = 11
    uploaded(state, b"cost\n10\n30\n")
    assert (state.values["lead_time"], state.values["order_cost"]) == (11, 60)
    assert set(state.values) - set(state.placeholders) == {"lead_time"}
    state.settings.values["order_cost"] = 77
    state.choose_mode("Example")
    state.choose_example("textbook")
    assert state.values["order_cost"] == 250
    state.choose_mode(UPLOAD)
    assert (state.values["order_cost"], len(state.origin.sample)) == (77, 2)


def test_durations_written_as_text_follow_the_time_unit():
    state = uploaded(fresh(TimeLimit), b"duration\n1:30\n2h 30m\n")
    assert (state.origin.sample.values.tolist(), state.units.time) == ([1.5, 2.5], "hours")
    state.settings.units["time"] = "minute"
    state.follow_upload()
    assert state.origin.sample.values.tolist() == [90, 150]
    state.choose_mode("Example")
    state.settings.units["time"] = "day"
    state.follow_upload()
    state.choose_mode(UPLOAD)
    state.follow_upload()
    assert (state.origin.sample.values.tolist(), state.units.time) == ([90, 150], "minute")


def test_a_time_unit_from_a_link_converts_a_later_upload():
    state = fresh(TimeLimit)
    apply_query(state, {"time_unit": ["day"]})
    state.choose_mode(UPLOAD)
    state.follow_upload()
    uploaded(state, b"duration\n12:00\n36h\n")
    assert (state.origin.sample.values.tolist(), state.units.time) == ([0.5, 1.5], "day")


def test_other_data_do_not_inherit_a_fit_or_a_unit_that_they_contradict():
    fitted, state = Upload(None), fresh(MODELS["age-replacement"])
    fitted.open(File("fans.csv", b"hours\n10\n20\n45\n"))
    state.take_fit(fitted.good, "exponential")
    state.settings.units["time"] = "hours"
    state.follow_upload()
    assert state.estimator == "exponential"
    uploaded(state, b"km\n900\n1000\n")
    assert (state.estimator, state.units.time) == (None, "km")


def test_a_newer_export_keeps_the_filter_and_says_so():
    state = uploaded(fresh(CostLimit), b"type,cost\na,1\nb,2\n")
    state.upload.change(where=(("type", "b"),))
    state.upload.open(File("newer.csv", b"type,cost\na,5\nb,6\nb,7\n"), state.upload.good)
    assert state.is_waiting
    state.upload.answer(True)
    reopened = load_scenario(dump_scenario(state.scenario()))
    assert reopened.source_text.startswith('newer.csv: Column "cost", 2 rows where type is "b"')
    assert "leaves out 1 row." in " ".join(reopened.advice.notes)


def test_uploaded_repair_costs_bring_their_currency():
    state = fresh(MODELS["limit-by-age"])
    state.settings.forms["costs"] = "A file"
    state.others["costs"].open(File("costs.csv", "cost\n100 €\n300 €\n".encode()))
    assert (state.units.currency, state.values["replacement_cost"]) == ("€", 2000)


def test_event_and_entry_columns_are_guessed_aloud():
    upload = Upload("lifetime")
    upload.open(File("units.csv", b"age,failed,entry\n10,1,2\n20,0,0\n30,1,5\n"))
    assert upload.data.sample.censored == 1 and upload.data.sample.entry.tolist() == [2, 0, 5]
    assert '"failed" as the event' in upload.good.guesses[0]


@pytest.mark.parametrize(("command", "key"), EVERY_EXAMPLE)
@pytest.mark.parametrize("mode", ["Example", LAW])
def test_links_and_scenarios_restore_a_page(command, key, mode):
    state, by_link, by_file = (fresh(MODELS[command]) for _ in range(3))
    state.choose_example(key)
    state.choose_mode(mode)
    state.settings.values.update({name: value * 1.0123456789 for name, value in state.values.items()})
    saved = dump_scenario(state.scenario())
    assert apply_query(by_link, to_query(state)) == []
    by_file.load(load_scenario(saved))
    assert dump_scenario(by_link.scenario()) == dump_scenario(by_file.scenario()) == saved


@pytest.mark.parametrize("value", [0.0004, 1234.56789, 9e6])
def test_a_slider_follows_its_value(value):
    item = dataclasses.replace(CostLimit.parameters()[0], low_allowed=True)
    zero, lowest, *_, highest = stops = slider_stops(item, value, value, 1)
    assert value in stops and zero == 0
    assert (lowest, highest) == pytest.approx((value / 10, value * 10), rel=0.12)


def test_text_for_labels_cannot_act():
    assert inert("*a* $b$ <i> [c](d)") == r"\*a\* \$b\$ \<i\> \[c\](d)"
    assert inert("in_service _a_ b__c") == r"in_service \_a\_ b\_\_c"
    assert inert("$1,234.50") == "$1,234.50"
    assert all(code not in inert(code).replace("\\", "") for code in (":smile:", "www.example", "http://x", "a->b"))


def test_a_link_carries_ranges_conditions_and_the_names_of_kinds_of_job():
    state, other = (fresh(MODELS["imperfect-repair"]) for _ in range(2))
    state.settings.ranges["cheap_cost"] = (0.5, 120.0)
    state.settings.at["Site"] = "North = 2"
    state.settings.options["cheap_value"] = "Quick Fix"
    assert apply_query(other, to_query(state)) == []
    assert (other.settings.ranges, other.settings.at) == (state.settings.ranges, state.settings.at)
    assert other.settings.options["cheap_value"] == "Quick Fix"
    assert len(apply_query(other, {"range": ["cheap_cost=1"], "at": ["North"]})) == 2
