"""Ordinary exports of work orders, each with one thing that could be misread in silence."""

import numpy as np
import pandas as pd
import pytest

from core import InputError, read_history
from core.cautions import Weight, by_weight
from core.intake import AmbiguityError, Selection, extract, open_table, read_table
from core.sentences import options_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RANDOM = np.random.default_rng(0)
ORDERS = pd.DataFrame(
    {
        "Van": [f"V{number % 6}" for number in range(120)],
        "Date": pd.date_range("2021-01-13", periods=120, freq="11D"),
        "Cost": RANDOM.lognormal(6, 0.7, 120).round(2),
    }
)
METERED = ORDERS.assign(Odometer=(ORDERS.index + 5) * 1000)


def read(frame, kind="history", **roles):
    return extract(open_table(frame), Selection(kind, **roles))


def doubts(frame):
    return [note for note in by_weight(read(frame).notes) if note.weight == Weight.NOT_REPAIRS]


def test_kinds_of_job_are_found_without_their_words_and_classes_are_not():
    is_rare, is_late = ORDERS.index % 40 == 7, (ORDERS.index > 80) & (ORDERS.index % 5 > 1)
    dear = ORDERS.assign(Syy=np.where(is_rare, "Kolari", "Kuluma"), Cost=ORDERS.Cost * np.where(is_rare, 60, 1))
    assert '"Kolari" (3). Their bills differ' in doubts(dear)[0]
    assert "Their dates differ" in doubts(ORDERS.assign(Tila=np.where(is_late, "Peruttu", "Valmis")))[0]
    is_big = ORDERS.Van < "V3"
    harmless = {"Type": np.where(is_big, "Fuel", "Box"), "Shift": RANDOM.choice(list("ABC"), 120)}
    assert not doubts(ORDERS.assign(**harmless, Year=ORDERS.Date.dt.year, Cost=ORDERS.Cost * np.where(is_big, 9, 1)))


def test_the_repair_that_opens_a_window_counts_in_no_rate():
    days = RANDOM.exponential(730, (3000, 12)).cumsum(axis=1)
    units, _ = np.nonzero(days < 1095)
    orders = pd.DataFrame({"Van": units, "Date": pd.Timestamp("2021") + pd.to_timedelta(days[days < 1095] // 1, "D")})
    assert read_history(orders).mean_life == pytest.approx(730, rel=0.06)


@pytest.mark.parametrize("frame", [METERED, METERED.drop(columns="Date")])
def test_a_digit_too_many_and_a_missing_meter_are_left_out(frame):
    frame = frame.assign(Odometer=frame.Odometer * np.where(frame.index == 119, 10, frame.Van != "V0"))
    reading = read(frame, age_column="Odometer")
    assert reading.skipped.counts == {"unit has no meter": 20, "reading far too high": 1}
    assert reading.history.end.max() == 123_000
    assert '"V5"' in by_weight(reading.notes)[0]


def test_guessed_dates_that_cannot_be_read_do_not_block_a_meter():
    assert read(METERED.assign(Date="01/02/2024"), age_column="Odometer").history.repairs == 120


def test_years_of_two_digits():
    register = pd.DataFrame({"Van": ORDERS.Van[:6], "In service": "03/15/68"})
    assert read_history(ORDERS, assets=register, time_unit="years").start == pytest.approx(52.8, abs=0.1)
    early = ORDERS[ORDERS.Date.dt.day < 25]
    written = early.assign(Date=early.Date.dt.strftime("%y/%m/%d"))
    with pytest.raises(AmbiguityError, match="year first or last"):
        read(written)
    assert read_history(written, date_order="year-first").exposure == read_history(early).exposure


@pytest.mark.parametrize(
    ("sign", "encoding"), [("€", "cp1251"), ("€", "iso8859-15"), ("€", "mac-roman"), ("â‚¬", "utf-8")]
)
def test_a_euro_sign_in_any_code_page(sign, encoding):
    content = ORDERS.assign(Cost=ORDERS.Cost.map(f"{{}} {sign}".format)).to_csv(index=False).encode(encoding)
    reading = extract(read_table(content), Selection("history"))
    assert (reading.values.tolist(), reading.currency) == (ORDERS.Cost.tolist(), "€")


def test_costs_that_cannot_be_read_are_not_lost_in_silence():
    notes = read(ORDERS.assign(Cost=ORDERS.Cost.map("{} ?".format))).notes
    assert any("No costs were read" in note for note in by_weight(notes))


@pytest.mark.parametrize("header", ["Date down,Time down,Date up,Time up", "Down date,Down time,Up date,Up time"])
def test_both_dates_get_their_time_of_day(header):
    start, _, end, _ = header.split(",")
    table = read_table(f"{header}\n2024-03-01,22:00,2024-03-02,00:30\n".encode())
    assert extract(table, Selection("duration", start_column=start, end_column=end)).values.tolist() == [2.5]


def test_a_sheet_for_each_unit(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "vans.xlsx", engine="xlsxwriter") as book:
        for name, own in ORDERS.groupby("Van"):
            own.drop(columns="Van").to_excel(book, sheet_name=name, index=False)
    assert extract(open_table(path), Selection("history")).offers["Read all sheets"] == {"all_sheets": True}
    joined, plain = read_history(path, all_sheets=True), read_history(ORDERS)
    assert (joined.names, joined.spend_rate) == (plain.names, pytest.approx(plain.spend_rate))


@pytest.mark.parametrize("form", ["%Y-%m", "%b %Y", "%Y-%m-01"])
@pytest.mark.parametrize("axes", [("Month", "Van"), ("Van", "Month")])
def test_a_pivot_table_is_refused(form, axes):
    sums = ORDERS.assign(Month=ORDERS.Date.dt.strftime(form)).pivot_table("Cost", *axes, aggfunc="sum")
    with pytest.raises(InputError, match="a column for each"):
        extract(read_table(sums.to_csv().encode()), Selection("history"))


def test_each_reading_of_ages_names_the_other():
    for role, other in (("column", "age_column"), ("age_column", "column")):
        notes = read(METERED[["Van", "Odometer"]], "lifetime", asset_column="Van", **{role: "Odometer"}).notes
        assert any(options_of(note) == (other,) and "gaps" in note for note in notes)


def test_the_registers_columns_can_be_named_and_a_guess_refused():
    register = pd.DataFrame({"Van": ORDERS.Van[:6], "Bought": "2020-01-13", "Alku": "2019-01-13"})
    assert read_history(ORDERS, assets=register, in_service_column="Alku").start[0] == 731
    assert not read_history(ORDERS, ignore_column="Cost").has_bills
