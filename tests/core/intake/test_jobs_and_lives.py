"""What a row stands for: a line of a job, several units, a unit still running, or a failure between inspections."""

import math
from dataclasses import replace
from datetime import date

import pytest

from core.cautions import Caution
from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table, suggest_selection

INF = math.inf


def table_of(text):
    return read_table(text.replace(" / ", "\n").encode())


def read(text, kind=None, **choices):
    table = table_of(text)
    reading = extract(table, Selection(kind, **choices))
    assert len(reading.values) + len(reading.skipped) + reading.filtered_out + reading.merged == table.row_count
    return reading


def cautions(reading):
    return " ".join(note for note in reading.notes if isinstance(note, Caution))


def rows_of(reading):
    return list(zip(reading.values.tolist(), reading.event.tolist(), strict=True))


@pytest.mark.parametrize("heading", ["Qty", "Anzahl", "Number of units", "n", "台数"])
def test_counts_are_pointed_out_and_read(heading):
    text = f"{heading},hours,state / 2,100,F / 1200,300,S / 0,5,F / 1.5,6,F / ,7,F / 1,250,F"
    (offer,) = read(text.replace("1.5", "3"), "lifetime", event_column="state").offers.values()
    reading = read(text, "lifetime", event_column="state", **offer)
    assert (reading.values.tolist(), reading.count.tolist()) == ([100, 300, 250], [2, 1200, 1])
    assert list(reading.skipped.counts) == ["blank count", "count of 0", "count is not a whole number"]
    assert reading.summary == (
        f'Column "hours", 3 rows for 1,203 units by "{heading}", 3 failed ("F" in "state"), 1,200 still running ("S").'
    )


def test_a_page_takes_counts_for_lives_but_only_mentions_them_for_costs():
    assert suggest_selection(table_of("hours,count / 100,2 / 300,40"), "lifetime")[0].count_column == "count"
    table = table_of("cost,qty / 100,2 / 300,4")
    reading = extract(table, suggest_selection(table, "cost")[0])
    assert (reading.count, cautions(reading), list(reading.offers)) == (None, "", ["Count rows by qty"])


@pytest.mark.parametrize("heading", ["WO #", "Auftrag", "N° OT", "Job number", "wonum"])
def test_lines_of_one_job_are_pointed_out_and_summed(heading):
    text = f"cost,{heading} / 10,A1 / 5,A2 / 20,a1 / -4,A1 / ,A2 / 7,A3 / tbc,A3 / 9, / 8, / 0.3,A4 / -0.1,A4 / -0.2,A4"
    plain = read(text, "cost")
    assert heading in cautions(plain)
    reading = read(text, "cost", **plain.offers[f"Sum lines by {heading}"])
    assert reading.values.tolist() == [26, 5, 9, 8, 0]
    assert reading.skipped.counts == {"a line of its job is not a number": 2}


def test_lines_of_one_job_that_differ_in_their_event_get_a_warning():
    text = "order,hours,finished / 7,2,yes / 7,1, / 8,4,yes / 8,1,{}"
    roles = {"order_column": "order", "event_column": "finished"}
    assert '1 job differ in "finished", first from line 4' in cautions(read(text.format("no"), "duration", **roles))
    assert not cautions(read(text.format("Yes"), "duration", **roles))


def test_order_numbers_that_repeat_far_apart_are_found():
    lines = "".join(f"{100_000 + order % 20_000},{order % 97 + 3}.5\n" for order in range(40_000))
    assert "repeat" in cautions(read("order,cost / " + lines, "cost"))


@pytest.mark.parametrize("other", ["Order type,PM01,PM01", "Job,seal,seal", "Order,17,18", "Order,,"])
def test_other_repeats_are_no_jobs(other):
    heading, first, second = other.split(",")
    assert read(f"{heading},cost / {first},10 / {second},25", "cost").offers == {}


@pytest.mark.parametrize(
    ("cells", "failed", "label"),
    [
        ("2 1 2", ("2",), "2 means failed"),
        ("Action End Action", ("Action",), "Action means failed"),
        ("Seal Censored Bearing", ("Seal", "Bearing"), "All but Censored mean failed"),
    ],
)
def test_an_unknown_coding_is_asked_about(cells, failed, label):
    first, second, third = cells.split()
    table = table_of(f"age,status / 5,{first} / 8,{second} / 7,{third}")
    selection, _ = suggest_selection(table, "lifetime")
    with pytest.raises(AmbiguityError) as caught:
        extract(table, selection)
    assert caught.value.offers[label]["failed_value"] == failed
    assert extract(table, replace(selection, **caught.value.offers[label])).event.tolist() == [True, False, True]


def test_failed_values():
    text = "age,mode / 5,Seal / 6,Bearing / 8, / 9,#N/A / 11,seal"
    assert rows_of(read(text, event_column="mode", failed_value=("SEAL",))) == [(5, 1), (6, 0), (8, 0), (11, 1)]
    with pytest.raises(InputError, match=r'No row has "Shaft".*"Bearing"'):
        read(text, event_column="mode", failed_value=("Shaft",))
    with pytest.raises(InputError, match="event column is needed"):
        read(text, failed_value=("Seal",))


def test_a_bare_flag_may_mean_either():
    text = "x,c / 5,0 / 6,1 / 9,0"
    assert list(read(text).offers) == ["0 means failed", "1 means failed"]
    taken = read(text, event_column="c")
    assert "1 for still going" in cautions(taken)
    assert read(text, event_column="c", **taken.offers["0 means failed"]).event.tolist() == [True, False, True]


@pytest.mark.parametrize("heading", ["NO", "No.", "Item no", "Failure no"])
def test_a_row_number_is_no_event_column(heading):
    assert read(f"{heading},minutes / 1,30 / 2,45 / 3,20", "duration").notes == ()


@pytest.mark.parametrize(
    ("cell", "value", "failed", "upper"),
    [
        ("<100", 0, True, 100),
        ("≤ 1,5", 0, True, 1.5),
        ("before 100", 0, True, 100),
        ("100以下", 0, True, 100),
        ("< 2 days", 0, True, 48),
        (">7000", 7000, False, None),
        (">= 7 000", 7000, False, None),
        ("7000+", 7000, False, None),
        ("100-200", 100, True, 200),
        ("0 – 12,5", 0, True, 12.5),
        ("100 to 200 h", 100, True, 200),
        ("(100, 200]", 100, True, 200),
    ],
)
def test_bounds_in_cells(cell, value, failed, upper):
    reading = read(f"unit;hours / A;{cell} / B;40 / C;55", "lifetime")
    assert rows_of(reading) == [(value, failed), (40, True), (55, True)]
    assert (reading.upper.tolist() == [upper, INF, INF]) if upper else reading.upper is None
    assert reading.zeros == 0


def test_bounds_on_costs_are_skipped_with_a_warning():
    for kind, heading in (("cost", "x"), (None, "cost")):
        reading = read(f"{heading} / 40 / <100 / 5000+ / 100-200 / 70", kind)
        assert reading.values.tolist() == [40, 70]
        assert '3 rows with a bound such as "<100"' in cautions(reading)


def test_upper_ends():
    table = table_of("left,right,n / ,6,5 / 6,12,16 / 9,9,1 / 12,,73 / 14,Inf,2 / 8,3,1 / 8,#REF!,1")
    reading = extract(table, Selection("lifetime", "left", upper_column="right", count_column="n", drop_zeros=True))
    assert rows_of(reading) == [(0, True), (6, True), (9, True), (12, False), (14, False)]
    assert reading.upper.tolist() == [6, 12, INF, INF, INF]
    assert list(reading.skipped.counts) == ["upper end is not a number", "upper end is below the value"]
    assert reading.dataset("").sample.censored == 75


def test_a_page_finds_lower_and_upper_ends():
    table = table_of("upper,lower,count / 6.5,0,5 / 12,6.5,16 / ,12,73")
    selection, (guess,) = suggest_selection(table, "lifetime")
    assert (selection.column, selection.upper_column, selection.count_column) == ("lower", "upper", "count")
    assert '"upper" as the upper end' in guess
    assert "upper ends" in cautions(extract(table, Selection("lifetime", "lower")))


def test_a_last_inspection_is_a_lower_end():
    table = table_of("Number in State,Last Inspected,State,State End Time / 2,0,F,100 / 30,200,S,200 / 1,100,F,350")
    reading = extract(table, suggest_selection(table, "lifetime")[0])
    assert (rows_of(reading), reading.upper.tolist()) == ([(0, True), (200, False), (100, True)], [100, INF, 350])


@pytest.mark.parametrize(
    ("text", "choices", "warning"),
    [
        ("cycles,failures,suspensions / 100,2,0 / 200,3,10", {}, "seems to count units still running"),
        ("order,cost / 71,30 / 71,30 / 72,16 / 72,16", {"order_column": "order"}, "the job's total"),
        ("asset,cost / P1,10 / ,20 / ,35 / P2,7 / ,9", {"where": (("asset", "P1"),)}, "first row only"),
    ],
)
def test_layouts_that_cannot_be_read_as_meant_get_a_warning(text, choices, warning):
    assert warning in cautions(read(text, **choices))


def test_upper_ends_with_events_and_late_entry():
    text = "age,upper,failed,entry / 5,,1,0 / 6,,0,2 / 0,9,1,4 / 3,8,0,0 / 2,4,1,4"
    reading = read(text, column="age", upper_column="upper", event_column="failed", entry_column="entry")
    assert (rows_of(reading), reading.upper.tolist()) == ([(5, True), (6, False), (0, True)], [INF, INF, 9])
    assert reading.dataset("").sample.values.tolist() == [5, 6, 4]


SPAN = {"start_column": "fitted", "end_column": "removed", "time_unit": "days"}


@pytest.mark.parametrize("no_end", ["", "NULL", "-", "9999-12-31", "00.00.0000", "still running"])
def test_a_missing_end_is_asked_about_and_then_still_running(no_end):
    text = f"fitted,removed / 2024-01-01,2024-01-11 / 2024-01-05,{no_end} / 2024-01-02,2024-01-25"
    with pytest.raises(AmbiguityError) as caught:
        read(text, **SPAN)
    at_last_date, _, left_out = caught.value.offers.values()
    assert rows_of(read(text, **SPAN, **at_last_date)) == [(10, True), (20, False), (23, True)]
    assert read(text, **SPAN, **left_out).values.tolist() == [10, 23]


def test_the_start_and_end_of_the_records_cut_the_lives():
    text = "fitted,removed / 2024-01-01,2024-01-03 / 2024-01-01,2024-01-20 / 2024-01-10,2024-02-09 / 2024-03-01,"
    reading = read(text, **SPAN, since=date(2024, 1, 5), as_of=date(2024, 1, 20))
    assert (rows_of(reading), reading.entry.tolist()) == ([(19, True), (10, False)], [4, 0])
    assert set(reading.skipped.counts) == {"starts after the records end", "ends before the records start"}


def test_a_failure_without_its_date_is_not_still_running():
    text = "fitted,removed,state / 2024-01-01,2024-01-11,failed / 2024-01-05,,failed / 2024-01-02,2024-01-04,suspended"
    assert rows_of(read(text, **SPAN, event_column="state")) == [(10, True), (2, False)]
    more = text + " / 2024-01-03,, / 2024-01-04,,running"
    assert rows_of(read(more, **SPAN, event_column="state", as_of=date(2024, 2, 3)))[2:] == [(31, False), (30, False)]


def test_two_dates_are_offered_where_no_column_holds_ages():
    with pytest.raises(AmbiguityError) as caught:
        read("removed,fitted / 2024-01-11,2024-01-01", "lifetime")
    assert list(caught.value.offers) == ["From fitted to removed"]
