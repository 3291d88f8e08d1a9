"""Planned jobs, returns to service, failure modes, conditions and filters, from the file to a reopened scenario."""

import json

import numpy as np
import pandas as pd
import pytest

from core import InputError, Sample, read_sample
from core.cautions import by_weight
from core.intake import Filter, Selection, extract, open_table, read_table, suggest_selection
from core.scenario.recipe import Recipe
from core.scenario.stored_data import Fields, data_fields, recipe_fields, stored_dataset, stored_recipe

PARTS = """Pump,Hours,Job,System,Cost,Site
A,100,Breakdown,Seal,50,North
A,250,Change-out,Seal,10,North
A,300,Breakdown,Motor,70,North
A,340,Reading,,,North
B,200,Change-out,Motor,20,South
B,260,Breakdown,Seal,90,South
B,400,Reading,,,South
"""
PLANNED = {"age_column": "Hours", "kind_column": "Job", "planned_value": "change-out"}
OUTAGES = """Lift,Down,Back in service
A,2024-01-01 00:00,2024-01-01 12:00
B,2024-01-01 00:00,
B,2024-01-02 00:00,2024-01-04 00:00
A,2024-01-03 00:00,2024-01-02 00:00
A,2024-01-05 00:00,
B,2024-12-31 00:00,2025-01-01 00:00
"""
LIVES = """Hours,Mode,Load,Site
100,Wear,1.5,North
200,Surge,2,South
300,Suspended,2,North
400,,3,South
500,wear,,North
"""


def read(text, kind="history", **roles):
    return extract(read_table(text.encode()), Selection(kind, **roles))


def reopened(data):
    return stored_dataset(Fields(json.loads(json.dumps(data_fields(data)))))


def lives(sample):
    return list(zip(sample.values.tolist(), sample.finished.tolist(), strict=True))


def codes(reading):
    return {caution.code for caution in by_weight(reading.notes)}


def test_a_planned_job_costs_money_and_ends_a_life_without_a_failure():
    data = read(PARTS, **PLANNED).dataset("")
    for history in (data.history, reopened(data).history):
        assert (history.repairs, history.planned.age.tolist(), history.spend_rate) == (3, [250, 200], 240 / 740)
        assert [history.kinds[kind] for kind in history.planned.kind] == ["Change-out"] * 2
        of_a, of_b = [(100, True), (150, False), (50, True), (40, False)], [(200, False), (60, True), (140, False)]
        assert lives(history.sample("gaps")) == of_a + of_b
        assert lives(history.sample("gaps").take_units(np.array([1, 1]))) == of_b + of_b
        assert history.sample("bills").values.tolist() == [50, 70, 90]


def test_groups_take_their_own_planned_jobs():
    by_part = reopened(read(PARTS, group_column="System", **PLANNED).dataset("")).parts
    assert {name: part.history.planned.cost.tolist() for name, part in by_part.items()} == {"Seal": [10], "Motor": [20]}
    by_site = read(PARTS, group_column="Site", **PLANNED).dataset("").parts
    assert by_site["South"].history.planned.unit.tolist() == [0]


def test_a_page_takes_change_outs_as_planned_and_the_command_points_them_out():
    selection, (guess,) = suggest_selection(read_table(PARTS.encode()), "history")
    assert selection.planned_value == ("Change-out",) and "as planned" in guess
    assert "kinds-of-job" in codes(read(PARTS))


def test_any_column_of_the_orders_or_the_register_labels_each_job():
    register = read_table(b"Pump,In service,Make\nB,2020-01-01,Beta\nC,2020-01-01,Beta\nA,2020-01-01,Alpha\n")
    data = read(PARTS, register=register, group_column="Site", **PLANNED).dataset("")
    assert (data.history.class_column, reopened(data).history.unit_classes) == ("Make", ("Alpha", "Beta"))
    north = data.part("North")
    for column, expected in (("system", ["Seal", "Motor"]), ("Make", ["Alpha", "Alpha"])):
        labels = north.records.labels(column)
        assert labels.names(labels.codes[north.history.row]) == expected


def test_returns_give_downtimes_and_a_unit_that_is_down_is_not_retired():
    reading = read(OUTAGES)
    assert reading.selection.end_column is None  # too many returns come first for a guess
    reading = read(OUTAGES, end_column="Back in service")
    assert [row[:2] for row in reading.skipped.rows()] == [(5, "returns before its outage")]
    history = reopened(reading.dataset("")).history
    assert history.downtime == pytest.approx([0.5, np.nan, 2, np.nan, 1], nan_ok=True)
    assert history.still_down.tolist() == [False, False, False, True, False] and not history.retired.any()
    assert lives(history.sample("downtimes"))[2] == (361, False)


def test_the_return_is_guessed_and_keeps_a_long_outage_in_service():
    days = pd.date_range("2024-01-01", periods=60)
    frame = pd.DataFrame({"Lift": ["A"] * 60 + ["B"] * 6, "Down": days.append(days[:6])})
    frame["Restored"] = frame.Down + pd.to_timedelta([12] * 65 + [55 * 24], "h")
    assert not extract(open_table(frame), Selection("history")).history.retired.any()
    assert extract(open_table(frame), Selection("history", ignore_column="Restored")).history.retired.any()


def test_modes_and_conditions_follow_their_rows():
    reading = read(
        LIVES, "lifetime", column="Hours", mode_column="Mode", covariate=("load", "Site"), group_column="Site"
    )
    assert "blank-conditions" in codes(reading) and reading.skipped.rows()[0].line == 6
    data = reopened(reading.dataset(""))
    rows = {100: ("Wear", 1.5, "North"), 200: ("Surge", 2, "South"), 300: (None, 2, "North"), 400: (None, 3, "South")}
    random, whole = np.random.default_rng(0), data.sample
    for sample in (whole, data.part("South").sample, whole.resample(random), *whole.without_each_fold(2, random)):
        described = zip(
            sample.modes.tolist(), sample.conditions["Load"], sample.conditions["Site"].tolist(), strict=True
        )
        assert list(described) == [rows[value] for value in sample.values]
        assert sample.finished.tolist() == [value < 300 for value in sample.values]


def test_a_resample_with_modes_ignores_the_order_of_the_rows():
    modes = ["A", "B", "C", "A"]
    drawn = [Sample([5] * 4, modes=order).resample(np.random.default_rng(1)) for order in (modes, sorted(modes)[::-1])]
    assert drawn[0].modes.tolist() == drawn[1].modes.tolist()


def test_a_mode_that_is_also_a_word_for_running_stays_a_mode():
    reading = read("Hours,Mode\n1,Open\n2,Short\n3,Unknown\n4,Censored\n5,short.\n", "lifetime", mode_column="Mode")
    assert reading.modes.tolist() == ["Open", "Short", "Unknown", None, "Short"]
    assert "doubtful-mode" in codes(read("Hours,Mode\n1,A\n2,B\n3,C\n", "lifetime", mode_column="Mode"))
    marked = read("Hours,Failed,Mode\n1,1,A\n2,1,\n3,0,A\n", "lifetime", mode_column="Mode", event_column="Failed")
    assert marked.modes.tolist() == ["A", None, None] and "failures-without-mode" in codes(marked)


def test_unused_modes_and_groups_of_modes_point_to_the_mode_column():
    for roles, code in (({}, "unused-modes"), ({"group_column": "Mode"}, "grouped-by-mode")):
        reading = read(LIVES, "lifetime", column="Hours", **roles)
        assert code in codes(reading) and reading.offers["Fit each mode"]["mode_column"] == "Mode"
    assert "grouped-by-mode" not in codes(
        read(LIVES, "lifetime", column="Hours", mode_column="Mode", group_column="Site")
    )


def test_a_history_s_gaps_have_their_repair_s_mode_and_their_unit_s_conditions():
    gaps = reopened(read(PARTS, mode_column="System", covariate="Site", **PLANNED).dataset("")).view("gaps").sample
    assert gaps.modes.tolist() == ["Seal", None, "Motor", None, None, "Seal", None]
    assert gaps.take_units(np.array([1])).conditions["Site"].tolist() == ["South"] * 3
    with pytest.raises(InputError, match='"System" changes from row to row'):
        read(PARTS, covariate="System", **PLANNED)


@pytest.mark.parametrize(
    ("where", "costs"),
    [
        (["Text~CYL"], [1, 2]),
        (["Text~cyl", "Text~bucket"], [1]),
        (["Text!~hose", "Type != b"], [1, 4]),
        (["Type=a", "Type=b", "Type!=zz"], [1, 2, 3]),
        ("Type!=(blank)", [1, 2, 3]),
        (["Text~a=b"], [4]),
        (["Done!=yes"], [1, 3]),
        ({"Type": "a"}, [1, 2]),
    ],
)
def test_filters(where, costs):
    frame = pd.DataFrame(
        {
            "Text": ["Bucket cyl", "Cyl hose", "Track", "a=b"],
            "Type": ["a", "a", "b", ""],
            "Done!": ["yes", "no", "yes", "no"],
            "Cost": [1, 2, 3, 4],
        }
    )
    assert read_sample(frame, "cost", where=where).values.tolist() == costs


def test_a_filter_that_does_nothing_is_reported():
    assert "idle-filter" in codes(read(PARTS, where=("System!=Moter",), **PLANNED))
    with pytest.raises(InputError, match='No row contains "belt"'):
        read(PARTS, where=("System~belt",), **PLANNED)


@pytest.mark.parametrize("where", ["Text~job 1", "Text=job 1", "Part=Boom"])
def test_a_filter_on_rare_jobs_leaves_every_window_alone(where):
    frame = pd.DataFrame({"Van": list("AB") * 30, "Date": pd.date_range("2024-01-01", periods=60, freq="9D")})
    table = open_table(frame.assign(Text=[f"job {row}" for row in range(60)], Part=["Boom"] * 4 + ["Seal"] * 56))
    whole, part = (extract(table, Selection("history", where=given)).history for given in ((), (where,)))
    assert part.end.tolist() == whole.end.tolist()


def test_a_recipe_keeps_every_new_choice():
    selection = Selection(
        "history", asset_column="Site+Pump", where=("System!=Motor", "Job~a"), merge="rows", **PLANNED
    )
    recipe = Recipe.of(read_table(PARTS.encode()), selection, {})
    assert stored_recipe(Fields(json.loads(json.dumps(recipe_fields(recipe))))) == recipe
    assert recipe.selection.where[0] == Filter("System", "Motor", "!=") and "Seal" in recipe.known["System"]


@pytest.mark.parametrize(
    ("text", "kind", "roles", "cause"),
    [
        (PARTS, "history", {"planned_value": "Change-out"}, "Name the column"),
        (PARTS, "history", PLANNED | {"planned_value": ("Change-out", "Breakdown")}, "no failures"),
        (PARTS, "history", {"merge": "lines"}, "rows, visits or spellings"),
        (PARTS, "history", {"asset_column": "Pump+Hall"}, 'no column "Hall"'),
        (PARTS, "history", {"age_column": "Hours", "end_column": "Site"}, "needs the dates"),
        (LIVES, "lifetime", {"kind_column": "Mode", "column": "Hours"}, "belong to a history"),
        (LIVES, "cost", {"mode_column": "Mode", "column": "Hours"}, "lifetimes only"),
        (LIVES, "lifetime", {"covariate": "Hours", "column": "Hours"}, "also describe"),
    ],
)
def test_a_choice_that_cannot_work_is_explained(text, kind, roles, cause):
    with pytest.raises(InputError, match=cause):
        read(text, kind, **roles)


def test_an_unused_return_is_offered_beside_a_named_date():
    frame = pd.DataFrame({"Lift": "A", "Down": ["2024-01-01", "2024-02-01"], "Restored": ["2024-01-03", "2024-02-02"]})
    reading = extract(open_table(frame), Selection("history", date_column="Down"))
    assert list(reading.offers.values()) == [{"end_column": "Restored"}]


def test_a_page_takes_overhauls_as_planned_also_without_costs():
    table = read_table(b"unit,age,event\n1,100,overhaul\n1,250,failure\n2,90,failure\n2,300,overhaul\n")
    assert suggest_selection(table, "history")[0].planned_value == ("overhaul",)
