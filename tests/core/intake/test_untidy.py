"""Exports whose unit, date or rows have a second reading: each is read rightly, or doubted with a remedy that works."""

import warnings
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from core import InputError, read_history, read_sample
from core.cautions import by_weight
from core.intake import AmbiguityError, Selection, extract, open_table, read_table
from core.scenario.recipe import Recipe, carry_over

RANDOM = np.random.default_rng(3)
ROWS = 160
UNIT = RANDOM.permutation(np.arange(ROWS) % 8)
ORDERS = pd.DataFrame(
    {
        "Vehicle": [f"VAN-{unit:02}" for unit in UNIT],
        "Date": pd.Timestamp("2021-01-04") + pd.to_timedelta(np.sort(RANDOM.choice(1400, ROWS, replace=False)), "D"),
        "Cost": RANDOM.lognormal(6, 0.7, ROWS).round(2),
    }
)
METERED = pd.DataFrame({"Vehicle": ORDERS.Vehicle, "Hours": (ORDERS.Date - pd.Timestamp("2021")).dt.days * 8})


def read(frame, kind="history", **roles):
    return extract(open_table(frame), Selection(kind, **roles))


def cautions(reading):
    return {caution.code: caution for caution in by_weight(reading.notes) if caution.code != "ages-from-first-record"}


def after_first_offer(frame, **roles):
    return read(frame, **roles | next(iter(read(frame, **roles).offers.values())))


def some(*labels):
    return RANDOM.choice(labels, ROWS)


@pytest.mark.parametrize(
    "others",
    [
        {"Mechanic": np.where(ORDERS.Cost > 700, "Senior", "Junior")},
        {"Ausführender": np.where(ORDERS.index > 70, "Crew A", "Crew B")},
        {"FY": "FY" + ORDERS.Date.dt.strftime("%y") + "/x", "Cost": ORDERS.Cost * 2.0 ** (ORDERS.Date.dt.year - 2021)},
        {"Checked": np.where(ORDERS.index > 130, "ok", "")},
        {"Plate": [f"AB {unit} XY" for unit in UNIT], "Depot No": UNIT % 2, "Bay": some("B1", "B2", "B3")},
        {"Order No": np.arange(ROWS) + 4000, "Part No": some(*(f"P-{part}" for part in range(20)))},
        {"Closed": ORDERS.Date + pd.Timedelta(days=3), "Next due": ORDERS.Date + pd.Timedelta(days=180)},
        {"Description": [f"Out of service, brake {row} failed" for row in range(ROWS)], "Labour hours": 1.25},
        {"Cost centre": some(4100, 4200, 4300), "Invoice": np.arange(ROWS) + 70000, "Priority": some(1, 2, 3)},
    ],
    ids=lambda others: next(iter(others)),
)
def test_harmless_columns_raise_no_caution(others):
    reading = read(ORDERS.assign(**others))
    assert (cautions(reading), reading.history.repairs, len(reading.history.names)) == ({}, ROWS, 8)


def test_a_busy_fleet_s_chance_coincidences_raise_no_caution():
    days = pd.Timestamp("2024") + pd.to_timedelta(RANDOM.integers(300, size=1500), "D")
    busy = pd.DataFrame({"Vehicle": RANDOM.integers(100, 106, 1500), "Date": days})
    flat_rates = busy.assign(Cost=RANDOM.choice([80, 120, 200], 1500))
    assert not cautions(read(busy)) and not cautions(read(flat_rates)) and not cautions(read(flat_rates, "cost"))


@pytest.mark.parametrize(
    ("columns", "rival"),
    [
        ({"Equipment": np.where(UNIT < 4, "Press", "Lathe"), "No": UNIT % 4 + 1}, "No"),
        ({"Asset": np.where(UNIT < 4, "Pump", "Fan"), "Position": [f"K-10{unit}" for unit in UNIT]}, "Position"),
        ({"Site ID": [f"S{unit}" for unit in UNIT], "Asset": some("Inverter", "Tracker")}, "Site ID"),
        ({"Unit": some("W1", "W2", "W3"), "Truck": [f"T{unit}" for unit in UNIT]}, "Truck"),
        ({"Hala": some(*(f"H{hall}" for hall in range(5))), "Dźwig": [f"D{unit}" for unit in UNIT]}, "Dźwig"),
    ],
)
def test_a_column_that_fits_the_unit_as_well_is_named_and_offered(columns, rival):
    frame = ORDERS.drop(columns="Vehicle").assign(**columns)
    assert cautions(read(frame))["rival-unit"].fields["rival"] == rival
    mended = after_first_offer(frame)
    assert (len(mended.history.names), cautions(mended)) == (8, {})
    assert "rival-unit" not in cautions(read(frame, ignore_column=rival))


def test_order_numbers_are_not_taken_for_units():
    lines = ORDERS.assign(Auftr=[f"A{row}" for row in range(ROWS)]).loc[ORDERS.index.repeat(2)]
    lines = lines[["Auftr", "Vehicle", "Date", "Cost"]].rename(columns={"Vehicle": "Wóz"})
    assert read(lines).selection.asset_column == "Wóz"
    assert "unit-is-order" in cautions(read(lines.rename(columns={"Auftr": "ID"})))


def test_identical_rows_are_counted_valued_and_merged():
    frame = pd.concat([ORDERS, ORDERS[:30]])
    for kind in ("history", "cost"):
        caution = cautions(read(frame, kind))["repeated-rows"]
        assert caution.fields["rows"] == 30 and f"{ORDERS.Cost[:30].sum():,.0f}" in caution
        assert after_first_offer(frame, kind=kind).values.tolist() == ORDERS.Cost.tolist()


def test_repeats_are_found_in_a_file_that_is_too_long_to_look_at_whole():
    rows = 45_000
    days = pd.Timestamp("2015") + pd.to_timedelta(RANDOM.integers(3000, size=rows), "D")
    long = pd.DataFrame({"Van": RANDOM.integers(3000, size=rows), "Date": days, "Cost": np.arange(rows) / 4 + 1})
    table = open_table(pd.concat([long, long[:4000]]))
    for kind in ("history", "cost"):
        assert cautions(extract(table, Selection(kind)))["repeated-rows"].fields["rows"] == 4000


def test_the_lines_of_a_visit_are_summed():
    frame = pd.concat([ORDERS, ORDERS.assign(Cost=10)])
    assert cautions(read(frame))["lines-of-a-visit"].fields["rows"] == ROWS
    assert after_first_offer(frame).history.cost == pytest.approx(ORDERS.Cost + 10)


def test_spellings_are_merged_also_with_the_register_s_but_numbers_keep_their_breaks():
    frame = ORDERS.assign(
        Vehicle=[name.replace("-", gap) for name, gap in zip(ORDERS.Vehicle, some("-", " "), strict=True)]
    )
    assert len(read(frame).history.names) == 16 and len(after_first_offer(frame).history.names) == 8
    register = open_table(pd.DataFrame({"Vehicle": [f"van{unit:02}" for unit in range(8)], "In service": "2019-01-01"}))
    with pytest.raises(AmbiguityError, match="merge the spellings"):
        read(frame, register=register)
    history = read(frame, register=register, merge="spellings").history
    assert len(history.names) == 8 and not history.from_first_record.any()
    assert not cautions(read(ORDERS.assign(Vehicle=some("1-12", "11-2"))))


@pytest.mark.parametrize(
    "other",
    [
        {"Date created": ORDERS.Date.clip(lower=pd.Timestamp("2023-06-01"))},
        {"Entered on": ORDERS.Date + pd.Timedelta(days=9)},
        {"Next due": ORDERS.Date + pd.Timedelta(days=180)},
        {"Okres": ORDERS.Date.dt.to_period("Q").dt.start_time},
    ],
    ids=lambda other: next(iter(other)),
)
def test_the_day_of_the_work_is_taken_over_other_dates(other):
    frame = pd.DataFrame(other).join(ORDERS.rename(columns={"Date": "Completed"}))
    assert read(frame).selection.date_column == "Completed"


def test_an_outage_that_lost_its_date_format_is_still_the_date():
    days = (ORDERS.Date - pd.Timestamp("1899-12-30")).dt.days
    frame = ORDERS.assign(Down=days, Restored=ORDERS.Date + pd.Timedelta(days=2)).drop(columns="Date")
    assert read(frame).history.mean_downtime == 2


def test_dates_that_trail_another_column_or_heap_up_are_doubted():
    frame = ORDERS.assign(Done=ORDERS.Date, Date=ORDERS.Date + pd.Timedelta(days=90))
    assert "rival-date" in cautions(read(frame)) and after_first_offer(frame).selection.date_column == "Done"
    heaped = ORDERS.assign(Date=ORDERS.Date.clip(lower=pd.Timestamp("2023-06-01")))
    assert cautions(read(heaped))["heaped-dates"].fields["day"] == date(2023, 6, 1)


def test_days_and_months_that_a_spreadsheet_swapped_are_swapped_back():
    def written(early, late):
        return ORDERS.assign(Date=[day.strftime(early if day.day <= 12 else late) for day in ORDERS.Date])

    swapped = read(written("%Y-%d-%m", "%d/%m/%Y"))
    assert "swapped-dates" in cautions(swapped)
    for reading in (swapped, read(written("%Y-%m-%d", "%d/%m/%Y"))):
        assert reading.history.age.tolist() == read(ORDERS).history.age.tolist()


def test_1970_is_no_date_unless_real_dates_lie_near_it():
    def history(*years):
        days = [f"{year}-01-01" for year in years]
        return read(
            ORDERS, register=open_table(pd.DataFrame({"Vehicle": sorted(set(ORDERS.Vehicle)), "In service": days}))
        ).history

    assert history(1970, *[2015] * 7).from_first_record.sum() == 1
    assert not history(1970, 1968, *[1974] * 6).from_first_record.any()


def test_a_question_about_the_register_s_dates_names_the_register():
    register = read_table(b"Vehicle,In service\nVAN-01,01/02/2019\nVAN-02,03/04/2019\n", "fleet.csv")
    with pytest.raises(AmbiguityError, match=r"fleet\.csv.*day-first"):
        read(ORDERS, register=register)


def test_times_of_day_beside_their_dates_are_used_or_pointed_out():
    text = "Failed,A,Fixed,B\n2024-05-02,23:00,2024-05-03,01:00\n2024-05-09,08:15,2024-05-09,11:45\n"
    table, span = read_table(text.encode()), Selection("duration", start_column="Failed", end_column="Fixed")
    assert extract(table, span).values.tolist() == [2, 3.5]
    apart = open_table(table.preview()[["A", "B", "Failed", "Fixed"]])
    assert "unread-times" in cautions(extract(apart, span))
    assert extract(apart, replace(span, start_column="failed + a", end_column="Fixed+B")).values.tolist() == [2, 3.5]


def test_a_date_in_three_columns_is_joined_and_a_real_name_with_a_plus_is_not():
    parts = ORDERS.assign(Tag=ORDERS.Date.dt.day, Monat=ORDERS.Date.dt.month, Jahr=ORDERS.Date.dt.year)
    assert read(parts.drop(columns="Date")).history.age.tolist() == read(ORDERS).history.age.tolist()
    assert len(read(parts.assign(**{"Tag+Monat": ORDERS.Vehicle}), asset_column="Tag+Monat").history.names) == 8


def test_gaps_are_added_up_and_ages_are_not():
    ordered = METERED.sort_values(["Vehicle", "Hours"])
    gaps = ordered.assign(Hours=ordered.groupby("Vehicle").Hours.diff().fillna(ordered.Hours))
    for frame, heading in ((gaps, "Hours between failures"), (gaps, "Hours since last"), (ordered, "Hours since new")):
        history = read(frame.rename(columns={"Hours": heading}), age_column=heading).history
        assert history.age.tolist() == ordered.Hours.tolist()
    assert "gaps-as-ages" in cautions(read(gaps, age_column="Hours"))


@pytest.mark.parametrize("code", ["End", "Z9", ""])
def test_closing_rows_are_known_by_their_place(code):
    closing = pd.DataFrame({"Vehicle": sorted(set(METERED.Vehicle)), "Hours": 12_000, "Kod": code})
    frame = pd.concat([METERED.assign(Kod=some("R1", "R2")), closing])
    history = read(frame).history
    assert (history.repairs, history.exposure) == (ROWS, 8 * 12_000)
    assert "unused-event-column" in cautions(read(frame, age_column="Hours"))
    assert read(frame.assign(Cost=50)).history.repairs == ROWS + 8  # a row with a bill is a job


def test_services_that_only_the_text_names_are_doubted():
    texts = [f"Routine service at {row} km" if row % 4 == 0 else f"Clutch {row} slips" for row in range(ROWS)]
    frame = ORDERS.assign(Details=texts)
    assert cautions(read(frame))["services-in-text"].fields["share"] == 0.25
    assert after_first_offer(frame).history.repairs == 120


def test_money_under_an_odd_heading_is_read_or_mentioned():
    assert read(ORDERS.rename(columns={"Cost": "Order Total"})).history.cost.tolist() == ORDERS.Cost.tolist()
    odd = ORDERS.rename(columns={"Cost": "Kwota"})
    assert "unread-costs" in cautions(read(odd)) and after_first_offer(odd).history.has_bills


def test_meters_in_two_units_are_read_one_at_a_time():
    frame = METERED.rename(columns={"Hours": "Meter"}).assign(UoM=np.where(UNIT < 5, "km", "h"))
    with pytest.raises(AmbiguityError) as question:
        read(frame, age_column="Meter")
    readings = [read(frame, age_column="Meter", **offer) for offer in question.value.offers.values()]
    assert {reading.unit: len(reading.history.names) for reading in readings} == {"km": 5, "hours": 3}


@pytest.mark.parametrize(("where", "fate"), [("Type=Fix", "left out"), ("Type!=Wash", "kept")])
def test_a_newer_export_s_new_value_is_named(where, fate):
    earlier = open_table(ORDERS.assign(Type=some("Fix", "Wash")))
    recipe = Recipe.of(earlier, Selection("history", where=(where,)), {})
    assert carry_over(recipe, None, earlier, "history", None)[1] == ()
    newer = open_table(ORDERS.assign(Type=some("Fix", "Towed in")))
    selection, (caution,) = carry_over(recipe, None, newer, "history", None)
    assert (caution.fields["values"], caution.fields["fate"]) == ('"Towed in"', fate)
    assert (extract(newer, selection).history.repairs == ROWS) == (fate == "kept")


def test_a_notebook_is_warned_of_lost_rows():
    lives = pd.DataFrame({"Age": [5, 6, 7, 8], "Failed": pd.array([True, None, False, None], "boolean")})
    with pytest.warns(UserWarning, match="2 rows"):
        read_sample(lives, "lifetime", event_column="Failed")
    with pytest.warns(UserWarning, match="1 not a number"):
        read_sample(pd.DataFrame({"Cost": ["5", "6", "seven"]}), "cost")


def test_a_notebook_s_labels_and_values_need_not_be_text():
    frame = pd.DataFrame({0: [5.0, 6, 7, 8], 1: [1, 0, 1, 1], 2: [b"a", b"b", b"a", b"c"]})
    for kept in (np.array(["a", "b"]), pd.Series([b"a", b"b"]), (label for label in "ab")):
        sample = read_sample(frame, "lifetime", column=0, event_column=1, where={2: kept})
        assert (sample.values.tolist(), sample.censored) == ([5, 6, 7], 1)
    with pytest.raises(InputError, match="no values"):
        read_sample(frame, "lifetime", column=0, where={2: []})


def test_a_date_with_a_time_zone_stays_as_written():
    frame = pd.DataFrame(
        {"Van": "A", "Date": pd.to_datetime(["2024-01-01 00:30", "2024-03-01 09:00"]).tz_localize("Europe/Berlin")}
    )
    with warnings.catch_warnings(action="ignore"):
        assert read_history(frame, since="2024-01-01").repairs == 2
