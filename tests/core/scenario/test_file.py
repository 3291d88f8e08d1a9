import json
import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from core.cautions import Caution, Weight
from core.errors import InputError
from core.export.answer import answer
from core.models import MODELS
from core.scenario.file import dump_scenario, load_scenario

# Saved by format version 1. Every later release must open these files as they are: never edit them.
KEPT = Path(__file__).parents[2] / "scenarios" / "version-1"
EVERY_FILE = sorted(KEPT.parent.glob("*/*.json"))
COSTS = {
    "age-replacement": 0.0325571903,
    "cost-limit": 13.6857562,
    "imperfect-repair": 83.8062113,
    "inspection": 17.9285714,
    "limit-by-age-costs": 461.826723,
    "limit-by-age": 6.98143304,
    "time-limit": 1.25998552,
}


def test_a_file_is_kept_for_every_model():
    assert {json.loads(path.read_bytes())["model"] for path in KEPT.parent.glob("*/*.json")} == set(MODELS)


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
        (lambda text: text.replace('"version": 1', '"version": 99'), "newer repairlimit"),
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


def outcome(raw):
    """The answer's cost, or None for a refusal. Anything else that is raised fails the test."""
    try:
        scenario = load_scenario(raw)
        return json.loads(json.dumps(answer(scenario, scenario.groups()), allow_nan=False))["cost"]
    except InputError:
        return None


@pytest.mark.parametrize("path", EVERY_FILE, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_field_of_the_wrong_kind_is_refused(path):
    content, accepted = json.loads(path.read_bytes()), []
    for *parents, key in places(content):
        node = content
        for parent in parents:
            node = node[parent]
        right = node[key]
        for junk in ("x", 3.5, [[]], {"a": {}}):
            if (
                type(junk) is not type(right)
                and not (isinstance(right, int | None) and junk == 3.5)
                and right is not None
            ):
                node[key] = junk
                accepted += [(*parents, key, junk)] if outcome(json.dumps(content).encode()) is not None else []
        node[key] = right
    assert accepted == []


@pytest.mark.parametrize("path", EVERY_FILE, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_random_damage_gives_a_message_or_a_sound_answer(path):
    raw, random = path.read_bytes(), Random(path.stem)
    tokens = list(re.finditer(rb'"[^"]*"|[-\d.e]+|true|false|null', raw))
    for token in random.sample(tokens, 25):
        junk = random.choice([b"null", b"-1", b"0", b"1e400", b"NaN", b"9" * 400, b'""', b"[]", b"true", b""])
        cost = outcome(raw[: token.start()] + junk + raw[token.end() :])
        assert cost is None or cost >= 0


def test_a_huge_file_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match="200 MB"):
        load_scenario(bytes(201 << 20))
    with pytest.raises(InputError, match="millions of lists"):
        load_scenario(b"[" + b"[]," * 3_000_000)


SECOND_COSTS = {
    "age-replacement": 0.10989582,
    "block-replacement": 0.168333122,
    "cost-limit": 5.41149332,
    "fleet-plan": 3787.08022,
    "limit-by-age": 1155.55126,
}


@pytest.mark.parametrize(("name", "cost"), SECOND_COSTS.items())
def test_version_two_opens_whole_and_gives_its_answer(name, cost):
    raw = (KEPT.with_name("version-2") / f"{name}.json").read_bytes()
    assert outcome(raw) == pytest.approx(cost, rel=1e-5)
    migrated = raw.replace(b'"caution": true', b'"weight": 2').replace(b'"caution": false', b'"weight": 0')
    assert json.loads(dump_scenario(load_scenario(raw))) == json.loads(migrated) | {"version": 4}


@pytest.mark.parametrize(("name", "cost"), [("cost-limit", 8.684446), ("fleet-plan", 8948.08932)])
def test_version_three_opens_whole_and_gives_its_answer(name, cost):
    raw = (KEPT.with_name("version-3") / f"{name}.json").read_bytes()
    assert outcome(raw) == pytest.approx(cost, rel=1e-5)
    assert json.loads(dump_scenario(load_scenario(raw))) == json.loads(raw) | {"version": 4}
    assert load_scenario(raw).advice.estimator == json.loads(raw)["estimator"]


FOURTH_COSTS = {
    "age-replacement-conditions": 0.10949338,
    "age-replacement-modes": 0.19406997,
    "cost-limit": 10.8032594,  # of the group on show
    "fleet-plan": 8497.78289,
    "imperfect-repair": 0.59445488,
}


@pytest.mark.parametrize(("name", "cost"), FOURTH_COSTS.items())
def test_version_four_opens_whole_and_gives_its_advice(name, cost):
    raw = (KEPT.with_name("version-4") / f"{name}.json").read_bytes()
    scenario = load_scenario(raw)
    assert scenario.shown.advice.cost == pytest.approx(cost, rel=1e-5)
    assert json.loads(dump_scenario(scenario)) == json.loads(raw)


@pytest.mark.parametrize("weight", Weight)
def test_a_caution_keeps_its_weight(weight):
    scenario = load_scenario((KEPT / "cost-limit.json").read_bytes())
    data = replace(scenario.data, notes=(Caution("Check it.", "where", weight=weight), "Fine."))
    caution, note = load_scenario(dump_scenario(replace(scenario, origin=data))).data.notes
    assert (caution.weight, caution.options, isinstance(note, Caution)) == (weight, ("where",), False)
