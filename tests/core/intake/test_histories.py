"""Work orders and registers as their owners keep them."""

import io
from datetime import date, timedelta

import numpy as np
import pytest
import xlsxwriter

from core import InputError
from core.cautions import Caution
from core.intake import Selection, extract, looks_like_register, read_table, suggest_history
from core.intake.records.histories import roster

ORDERS = """Van,Date,Type,Cost
007,2024-01-01,fix,100
7,2024-01-11,service,20
007,2024-01-21,fix,
7,2024-01-21,fix,300
7,2024-01-21,fix,0
007,2024-01-26,fix,-40
007,2024-01-31,service,60
"""
REGISTER = """Fleet no,Class,In service,Retired
007,small,2023-12-22,
7,large,2024-01-06,2024-01-26
8,small,2024-01-16,
9,large,2020-01-01,2021-01-01
"""


def table(text):
    return read_table(text.encode(), "file.csv")


def read(text, register=None, kind="history", **roles):
    reading = extract(table(text), Selection(kind, register=register and read_table(register.encode()), **roles))
    assert len(reading.values) + len(reading.skipped) + reading.filtered_out + reading.merged == table(text).row_count
    return reading


def windows(reading):
    history = reading.history
    return {name: (start, end) for name, start, end in zip(history.names, history.start, history.end, strict=True)}


def said(reading):
    return " ".join(reading.notes)


def weekly(name, weeks, first=date(2020, 1, 1)):
    return "".join(f"{name},{first + timedelta(weeks=week)}\n" for week in range(weeks))


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(text.splitlines()):
                sheet.write_row(line, 0, row.split(","))
    return content.getvalue()


def test_dates_alone_count_from_the_first_row_and_say_so():
    reading = read(ORDERS)
    assert windows(reading) == {"007": (0, 30), "7": (0, 20)}
    assert reading.history.age.tolist() == [0, 0, 20, 10, 10, 30]
    assert (reading.history.spend_rate, reading.zeros, reading.skipped.counts) == (
        (480 - 100 - 20 - 40) / 50,
        1,
        {"credit": 1},
    )
    assert np.isnan(reading.history.cost[2]) and "first record" in said(reading)


def test_a_register_sets_ages_and_counts_units_without_repairs():
    reading = read(ORDERS, REGISTER)
    assert windows(reading) == {"007": (10, 40), "7": (0, 20), "8": (0, 15)}
    assert (reading.history.retired.tolist(), reading.history.ended.tolist()) == ([False, True, False], [0, 5, 0])
    assert '"Fleet no" as the asset' in said(reading) and "Compare by Class" in reading.offers


def test_the_register_may_be_a_sheet_or_columns_on_the_orders():
    book = read_table(workbook(Orders=ORDERS, Notes="hello", Fleet=REGISTER))
    assert windows(extract(book, Selection("history"))) == windows(read(ORDERS, REGISTER))
    beside = "Van,Date,Commissioned,Back in service\nA,2024-01-01,2023-12-01,2024-01-02\nA,2024-01-05,,2024-01-09\n"
    assert windows(read(beside)) == {"A": (31, 35)}
    jobs = "Van,Date,Installed\nA,2024-01-01,2024-01-02\nA,2024-01-05,2024-01-09\n"
    assert windows(read(jobs)) == {"A": (0, 4)}


def test_a_model_year_is_its_middle_unless_an_order_came_earlier():
    reading = read("Van,Date\nA,2024-01-01\nB,2024-02-01\nA,2024-03-01\n", "Van,Model year\nA,2023\nB,2024\n")
    assert windows(reading) == {"A": (184, 244), "B": (0, 29)}


def test_a_filter_on_jobs_keeps_the_windows_and_one_on_units_removes_them():
    jobs = read(ORDERS, REGISTER, where=(("Type", "fix"),), drop_zeros=True)
    assert windows(jobs) == windows(read(ORDERS, REGISTER)) and jobs.history.repairs == 3
    assert windows(read(ORDERS, REGISTER, where=(("class", "SMALL"),))) == {"007": (10, 40), "8": (0, 15)}
    assert windows(read(ORDERS, where=(("Van", "7"),))) == {"7": (0, 20)}
    with pytest.raises(InputError, match=r'"tiny".*"small"'):
        read(ORDERS, REGISTER, where=(("Class", "tiny"),))


def test_planned_work_is_pointed_out_with_a_filter_for_the_rest():
    text = ORDERS.replace("fix", "Breakdown")
    offer, marking = read(text).offers.values()
    assert len(read(text, **marking).history.planned) == 2
    assert read(text, **offer).history.repairs == 4 and "planned" not in said(read(text, **offer))


def test_a_unit_with_only_other_jobs_keeps_its_window():
    text = "Van,Date,Type\nA,2024-01-01,fix\nB,2024-01-05,wash\nA,2024-03-01,fix\n"
    assert list(windows(read(text, where=(("Type", "fix"),)))) == ["A", "B"]
    assert list(read(text, group_column="Van").dataset("").parts) == ["A", "B"]


def test_lines_of_one_order_and_parts_of_one_cost_are_pointed_out():
    lines = "".join(f"WO-{n},A,2024-01-0{n},5,1\n" for n in (1, 1, 2, 2, 3, 3))
    text = "Work order,Van,Date,Labour cost,Parts cost\n" + lines
    by_order, added, *_ = read(text).offers.values()
    assert read(text, **by_order, **added).history.cost.tolist() == [12, 12, 12]
    assert "Parts cost" in said(read(text, column="Labour cost"))


def test_entry_ages_are_converted_with_the_ages():
    text = "Van,hours,from,Cost\nA,240,24,5\nA,480,24,5\n"
    assert windows(read(text, age_column="hours", entry_column="from", time_unit="days")) == {"A": (1, 20)}
    written = "Van,age,from days\nA,10 d,2\nA,20 d,2\n"
    assert windows(read(written, age_column="age", entry_column="from days")) == {"A": (48, 480)}


def test_downtimes_are_in_their_stated_unit():
    name = "Second shift downtime (days)"
    history = read(f"Van,Date,{name}\nA,2024-01-01,1\nA,2024-02-01,2\n", downtime_column=name).history
    assert history.downtime.tolist() == [1, 2]


def test_a_rate_is_not_offered_as_a_part_of_the_cost():
    text = "Van,Date,Parts cost,Labour cost per hour\nA,2024-01-01,10,50\nA,2024-02-01,20,55\n"
    assert read(text, column="Parts cost").offers == {}


def test_a_unit_that_once_changed_its_depot_is_still_a_unit_of_one():
    rows = weekly("A,north", 30) + weekly("B,south", 30) + weekly("C,south", 30) + "C,north,2020-02-02\n"
    assert list(windows(read("Van,Depot,Date\n" + rows, where=(("Depot", "north"),)))) == ["A"]


def test_groups_are_of_units_or_of_jobs():
    by_class = read(ORDERS, REGISTER, group_column="Class").dataset("").parts
    assert {name: part.history.names for name, part in by_class.items()} == {"small": ("007", "8"), "large": ("7",)}
    by_job = read(ORDERS, REGISTER, group_column="Type").dataset("").parts
    assert [(part.history.repairs, part.history.exposure) for part in by_job.values()] == [(4, 65), (2, 65)]


def test_both_end_days_count_whatever_the_time_of_day():
    text = "Van,Date\nA,2024-01-01 06:00\nA,2024-01-10 18:00\nA,2024-01-20 18:00\nA,2024-01-21 01:00\n"
    reading = read(text, since=date(2024, 1, 10), as_of=date(2024, 1, 20))
    assert (reading.history.age.tolist(), windows(reading)) == ([9.5, 19.5], {"A": (8.75, 19.5)})


def test_a_long_silence_retires_a_unit_and_a_stray_row_is_pointed_out():
    text = "Van,Date\n" + weekly("A", 10) + weekly("B", 40) + weekly("C", 34)
    assert read(text).history.retired.tolist() == [True, False, False] and read(text).offers == {}
    stray = read(text + "B,2022-01-01\n")
    assert stray.history.retired.tolist() == [True, False, True]
    assert list(stray.offers.values()) == [{"as_of": date(2020, 9, 30)}]
    assert windows(read(text + "B,2022-01-01\n", as_of=date(2020, 9, 30))) == windows(read(text))
    assert list(read(text + "B,2002-01-01\n").offers.values()) == [{"since": date(2020, 1, 1)}]


def test_orders_outside_service_and_units_outside_the_register_are_listed():
    reading = read(ORDERS, "Van,In service,Sold\n7,2024-01-12,2024-01-20\n")
    assert reading.skipped.counts == {"before its unit's service": 1, "after its unit's retirement": 2, "credit": 1}
    assert 'missing 1 unit ("007")' in said(reading) and "007 is not 7" in said(reading)


def test_inflation_restates_bills_at_the_as_of_date():
    reading = read("Van,Date,Cost\nA,2020-01-01,100\nA,2024-01-01,100\n", inflation=0.1)
    assert reading.history.cost == pytest.approx([146.41, 100])


def test_lines_of_an_order_are_one_repair_and_downtimes_take_the_historys_unit():
    text = "WO,Van,Date,Cost,Downtime (hours)\n1,A,2024-01-01,10,12\n1,A,2024-01-01,5,12\n2,A,2024-01-11,tbd,36\n"
    history = read(text + "2,A,2024-01-11,7,\n", order_column="WO", downtime_column="Downtime (hours)").history
    assert history.cost == pytest.approx([15, np.nan], nan_ok=True)
    assert (history.downtime.tolist(), history.mean_life) == ([0.5, 1.5], 9)
    timed = read(text, kind="duration", asset_column="Van", date_column="Date", time_unit="hours")
    assert timed.values.tolist() == [12, 12, 36]


def test_ages_end_at_closing_rows_and_start_at_entries():
    text = "engine,hours,event,from\nA,40,repair,10\nA,90,end,10\nB,70,end,\nC,0,start,\nC,20,repair,\nC,30,end,\n"
    roles = {"asset_column": "engine", "age_column": "hours"}
    reading = read(text, **roles, event_column="event", entry_column="from")
    assert windows(reading) == {"A": (10, 90), "B": (0, 70), "C": (0, 30)} and reading.history.repairs == 2
    (offer,) = read(text, **roles).offers.values()
    assert offer == {"event_column": "event", "failed_value": ("repair",)}


def test_late_first_readings_are_pointed_out_and_can_open_the_windows():
    text = "Van,km\n" + "".join(f"{van},{90_000 + 1000 * step}\n" for van in "AB" for step in range(4))
    (offer,) = read(text).offers.values()
    reading = read(text, **offer)
    assert windows(reading)["A"] == (90_000, 93_000) and reading.history.mean_life == 1000
    assert read("Van,km\nA,900\nA,2000\nA,2500\nA,4000\n").offers == {}


@pytest.mark.parametrize(
    ("readings", "kept"),
    [
        ((10, 20, 3000, 40, 50), [10, 20, 40, 50]),
        ((10, 20, 30, 4, 50), [10, 20, 30, 50]),
        ((10, 20, 30, 4, 8), [10, 20, 30]),
        ((10, 20, 30, 4000, 50), [10, 20, 30, 50]),
    ],
)
def test_a_meter_that_runs_backwards_is_a_fault(readings, kept):
    rows = "".join(f"A,2024-0{month}-01,{km}\n" for month, km in enumerate(readings, 1)) + "B,2024-05-01,1\n"
    dated = read("Van,Date,km\n" + rows, date_column="Date", age_column="km")
    assert dated.history.age.tolist() == [*kept, 1]
    for reading in (dated, read("Van,Date,km\n" + rows, age_column="km")):
        assert any("backwards" in note for note in reading.notes if isinstance(note, Caution))


@pytest.mark.parametrize(
    ("text", "roles", "cause"),
    [
        ("Van,Cost\nA,5\nA,6\n", {}, "needs the date"),
        ("Van,Date\nA,soon\nA,later\n", {"date_column": "Date"}, "no dates"),
        ("Van,km,event\nA,5,end\nB,6,end\n", {"event_column": "event", "failed_value": ("repair",)}, "repair"),
        (ORDERS, {"as_of": date(2020, 1, 1)}, "No row lies"),
        (ORDERS, {"inflation": 3}, "0.03"),
        (ORDERS, {"time_unit": "km"}, "cannot be converted"),
        (ORDERS, {"register": "Van,In service\nX,2020-01-01\n"}, "No column of the register"),
        (ORDERS, {"group_column": "Depot", "register": REGISTER}, "no column"),
        ("Van,Date\nA,2024-01-01\nA,2024-01-01\n", {}, "any length of time"),
    ],
)
def test_what_cannot_be_read_says_why(text, roles, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **roles)


def test_too_many_units_are_refused(monkeypatch):
    monkeypatch.setattr(roster, "MOST_UNITS", 1)
    with pytest.raises(InputError, match="names 2 units"):
        read(ORDERS)


def test_only_histories_are_suggested_and_only_registers_look_like_one():
    text = "WO,Equipment type,Equipment,Closed,Opened,Unit price,Total cost\n"
    text += "".join(f"{n},pump,P{n % 2},2024-02-0{n},2024-01-0{n},3,{n}0\n" for n in range(1, 6))
    found = suggest_history(table(text))
    assert (found.asset_column, found.date_column, found.column) == ("Equipment", "Opened", "Total cost")
    others = (
        REGISTER,
        "Pump,repair hours\nA,1\nA,2\nA,3\nA,4\n",
        "Pump,hours\nA,9\nA,2\nA,7\nA,4\n",
        "Pump,age,failed\nA,9,1\nB,2,0\nA,7,1\nB,4,1\nA,3,1\nB,1,1\nA,8,0\n",
    )
    assert [suggest_history(table(other)) for other in others] == [None] * 4
    lives = "Pump,installed,failed on\nA,2020-01-01,2021-01-01\nB,2020-01-01,\n"
    assert [looks_like_register(table(each)) for each in (REGISTER, ORDERS, lives)] == [True, False, False]
