import dataclasses

import pytest

from core.export.scenario_file import dump_scenario, load_scenario
from core.models import MODELS, CostLimit, TimeLimit
from core.samples import EXAMPLES
from pages.ui.controls import slider_stops
from pages.ui.links import apply_query, to_query
from pages.ui.state import LAW, UPLOAD, PageState
from pages.ui.text import inert
from pages.ui.upload import File, Upload

EVERY_EXAMPLE = [(command, key) for command in EXAMPLES for key in EXAMPLES[command]]


def fresh(family):
    return PageState(family, next(iter(EXAMPLES[family.command])), Upload(family.data_kind))


def uploaded(state, content):
    state.upload.open(File("file.csv", content))
    state.choose_mode(UPLOAD)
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
    state.upload.use_time_unit("minute")
    assert state.origin.sample.values.tolist() == [90, 150]


def test_event_and_entry_columns_are_guessed_aloud():
    upload = Upload("lifetime")
    upload.open(File("units.csv", b"age,failed,entry\n10,1,2\n20,0,0\n30,1,5\n"))
    assert upload.data.sample.censored == 1 and upload.data.sample.entry.tolist() == [2, 0, 5]
    assert '"failed" as the event column' in upload.good.guesses[0]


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
    assert inert("*a* $b$ <i> [c](d)") == r"\*a\* \$b\$ \<i\> \[c\]\(d\)"
    assert inert("$1,234.50") == "$1,234.50"
    assert all(code not in inert(code).replace("\\", "") for code in (":smile:", "www.example", "http://x", "a->b"))
