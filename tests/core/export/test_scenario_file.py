import copy
import json
from pathlib import Path

import pytest

from core.errors import InputError
from core.export.answer import answer
from core.models import MODELS
from core.scenario.file import dump_scenario, load_scenario

# Saved by format version 1. Every later release must open these files as they are: never edit them.
KEPT = Path(__file__).parents[2] / "scenarios" / "version-1"
COSTS = {
    "age-replacement": 0.0325571903,
    "cost-limit": 13.6857562,
    "imperfect-repair": 83.8062113,
    "inspection": 17.9285714,
    "limit-by-age-costs": 461.826723,
    "limit-by-age": 6.98143304,
    "time-limit": 1.25998552,
}


def test_a_file_is_kept_for_every_model_of_that_release():
    assert {json.loads(path.read_bytes())["model"] for path in KEPT.iterdir()} == set(COSTS) & set(MODELS)


@pytest.mark.parametrize(("name", "cost"), COSTS.items())
def test_version_one_opens_whole_and_gives_its_answer(name, cost):
    raw = (KEPT / f"{name}.json").read_bytes()
    scenario = load_scenario(raw)
    assert scenario.result.cost == pytest.approx(cost, rel=1e-6)
    then, now = json.loads(raw), json.loads(dump_scenario(load_scenario(dump_scenario(scenario))))
    if "costs" in then:
        then["inputs"] = {"costs": then.pop("costs") | {"notes": then.pop("cost_notes")}}
    assert_kept(then | {"version": now["version"]}, now)


def assert_kept(then, now):
    for key, value in then.items():
        if key == "notes":
            assert all(note["text"][:-1] in old for old, note in zip(value, now[key], strict=True))
            assert [bool(note["options"]) for note in now[key]] == ["(--" in old for old in value]
        elif isinstance(value, dict):
            assert_kept(value, now[key])
        else:
            assert now[key] == value


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:200], "not valid JSON"),
        (lambda text: "[]", "not a repairlimit scenario"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "newer repairlimit"),
        (lambda text: text.replace('"lead_time"', '"leadtime"'), "lacks the parameter lead_time"),
        (lambda text: text.replace('"quoted"', '"qoted"'), "unknown field 'qoted'"),
    ],
)
def test_damage_is_named(damage, cause):
    with pytest.raises(InputError, match=cause):
        load_scenario(damage((KEPT / "cost-limit.json").read_text("utf-8")).encode())


def places(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node[:2]) if isinstance(node, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


@pytest.mark.parametrize("name", COSTS)
def test_any_field_of_the_wrong_kind_gives_an_answer_or_a_message(name):
    content, refused = json.loads((KEPT / f"{name}.json").read_bytes()), 0
    for *parents, key in places(content):
        for junk in (None, "x", -1, [[]], {"a": {}}, 10**400):
            node = damaged = copy.deepcopy(content)
            for parent in parents:
                node = node[parent]
            node[key] = junk
            try:
                scenario = load_scenario(json.dumps(damaged).encode())
                json.dumps(answer(scenario, scenario.groups()), allow_nan=False)
            except InputError:
                refused += 1
    assert refused > 50
