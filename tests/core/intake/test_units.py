"""Units, currencies and times of day that stand beside the value and not in its cell."""

import pytest

from core.cautions import Caution
from core.errors import InputError
from core.intake import Selection, extract, read_table


def read(text, kind=None, **choices):
    return extract(read_table(text.replace(" / ", "\n").encode()), Selection(kind, **choices))


def cautions(reading):
    return " ".join(note for note in reading.notes if isinstance(note, Caution))


@pytest.mark.parametrize(
    "heading",
    [
        "downtime_min",
        "RepairMinutes",
        "Dauer [Min.]",
        "Durée (minutes)",
        "修理時間（分）",
        "Ausfallminuten",
        "time / (mins)",
    ],
)
def test_a_heading_s_unit_is_converted_only_to_a_chosen_one(heading):
    text = f"{heading} / 30 / 90"
    converted, plain = read(text, "duration", time_unit="hour"), read(text, "duration")
    assert (converted.values.tolist(), converted.units("duration").many_times) == ([0.5, 1.5], "hours")
    assert any("converted to hour" in note for note in converted.notes)
    assert (plain.values.tolist(), plain.units("duration").per_year) == ([30, 90], 365.25 * 24 * 60)


@pytest.mark.parametrize("heading", ["Min repair time", "Age (1000 hours)", "Second life", "Length (m)", "修理時間"])
def test_other_words_are_no_unit(heading):
    assert read(f"{heading} / 30 / 90", time_unit="days").values.tolist() == [30, 90]


def test_costs_are_never_converted():
    assert read("cost in 12 months / 30 / 90", time_unit="days").values.tolist() == [30, 90]


def test_distances_convert_to_distances_only():
    assert read("miles / 1000", time_unit="km").values.tolist() == [pytest.approx(1609.344)]
    assert "cannot be converted to days" in cautions(read("km / 1000", time_unit="days"))


def test_columns_that_go_together_are_in_one_unit():
    late = read("age_days,entry / 10,2 / 20,0", entry_column="entry", time_unit="hours")
    assert (late.values.tolist(), late.entry.tolist()) == ([240, 480], [48, 0])
    added = read("work hours,travel minutes / 2,30", column="work hours", add_column=("travel minutes",))
    assert (added.values.tolist(), added.units("duration").many_times) == ([2.5], "hours")


@pytest.mark.parametrize(
    ("text", "choices", "field", "expected"),
    [
        ("a,b minutes / 2:00,30", {"column": "a", "add_column": ("b minutes",)}, "values", 2.5),
        ("a,Unit,b minutes / 2,H,30", {"column": "a", "add_column": ("b minutes",)}, "values", 2.5),
        ("a hours,b,Unit / 2,30,MIN", {"column": "a hours", "add_column": ("b",)}, "values", 2.5),
        ("a,b hours,c minutes / 1,1,30", {"column": "a", "add_column": ("b hours", "c minutes")}, "values", 2.5),
        ("a days,b / 10 d,2", {"column": "a days", "entry_column": "b"}, "entry", 48),
        ("a,b days / 1 d,3", {"column": "a", "upper_column": "b days"}, "upper", 72),
        ("a,b miles / 100 km,1000", {"column": "a", "upper_column": "b miles"}, "upper", 1609.344),
        ("a days,b / 1,3 d", {"start_column": "a days", "end_column": "b"}, "values", 48),
        ("a,b days / 24 h,3", {"start_column": "a", "end_column": "b days"}, "values", 2),
        (
            "a,b,c days / 2024-01-01,2024-01-11,2",
            {"start_column": "a", "end_column": "b", "entry_column": "c days"},
            "entry",
            48,
        ),
    ],
)
def test_columns_follow_the_unit_in_which_the_main_one_was_read(text, choices, field, expected):
    assert getattr(read(text, "lifetime", **choices), field).tolist() == [pytest.approx(expected)]


@pytest.mark.parametrize("heading", ["Age at second repair (days)", "Model year age [d]"])
def test_a_stated_unit_outranks_another_word_of_time(heading):
    assert read(f"{heading} / 30 / 90").units("lifetime").many_times == "days"


@pytest.mark.parametrize(
    "text",
    [
        "Duration,UoM / 2,H / 0.5,H / 1,D / 4,?",
        "Duration,UoM / 2,H / 30,MIN / 1,D / 4,?",
        "Einheit,Auftrag,Dauer / STD,A,2 / MIN,B,30 / TAG,C,1 / ,D,4",
        "Downtime,in / 2,hours / 30,minutes / 1,day / 4,-",
        "Work,Unit,Downtime,Unit / 9,MIN,2,H / 9,MIN,30,MIN / 9,MIN,1,D / 9,MIN,4,M",
    ],
)
def test_a_column_of_units(text):
    for unit, values in ((None, [2, 0.5, 24]), ("minutes", [120, 30, 1440])):
        reading = read(text, "duration", time_unit=unit)
        assert (reading.values.tolist(), reading.unit) == (values, unit or "hours")
        assert reading.skipped.counts == {"unit not understood": 1}


def test_other_columns_hold_no_units():
    for text in ("downtime,shift / 2,D / 3,S", "downtime,unit / 2,P1 / 3,P2", "downtime,interval / 2,days / 3,weeks"):
        assert read(text, "duration", time_unit="hours").values.tolist() == [2, 3]
    with pytest.raises(InputError, match="cannot all be converted"):
        read("life,unit / 2,km / 3,hours")


@pytest.mark.parametrize("heading", ["Währung", "Crcy", "Paid in"])
def test_a_column_of_currencies(heading):
    text = f"{heading},site,cost / EUR,N,5 / €,N,6 / SEK,S,70"
    assert "(€ in 2 rows, SEK in 1 row)" in cautions(read(text, "cost"))
    north = read(text, "cost", where=(("site", "N"),))
    assert (cautions(north), north.currency) == ("", "€")


def test_an_amount_already_converted_is_in_one_currency():
    assert not cautions(read("price,currency,cost EUR / 5,EUR,5 / 70,SEK,6", "cost", column="cost EUR"))


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("a,b / 20240228,20240301", 48),
        ("a,b / 20240228.0,2024-03-01", 48),
        ("a,b / 20240228220000,20240229T0130", 3.5),
        ("a,b / 31000000,31000450", 450),
        ("a,b / 2024-01-05,45297", 24),
        ("a,Time,b,Time / 2024-01-05,22:00,2024-01-06,1:30 AM", 3.5),
        ("id,a,,b, / 1,2024-01-05,22:00,2024-01-06,01:30", 3.5),
        ("a,a time,b,b time / 20240105,220000,20240106,13000", 3.5),
        ("a,a time,b,b time / 2024-01-05 00:00:00,22:00:00,2024-01-06 00:00:00,01:30:00", 3.5),
        ("a,b,b Uhrzeit,a Uhrzeit / 25.01.2024,26.01.2024,01:30,22:00", 3.5),
        ("a,b,Down time / 2024-01-05,2024-01-06,03:30", 24),
        ("a,b / 5 janv. 2024,6 ene 2024", 24),
    ],
)
def test_dates_without_marks_or_with_their_time_apart(text, hours):
    assert read(text, start_column="a", end_column="b").values.tolist() == [hours]
