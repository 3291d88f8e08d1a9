"""Numbers, durations and dates as people write them."""

import pytest

from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table
from core.sentences import options_of
from core.units import SECONDS_IN


def read(*cells, separator="\t", heading="value", beside="x", **choices):
    text = f"note{separator}{heading}\n" + "".join(f'"{beside}"{separator}"{cell}"\n' for cell in cells)
    return extract(read_table(text.encode()), Selection(column=heading, **choices))


def between(*pairs, **choices):
    text = "from;to\n" + "".join(f"{start};{end}\n" for start, end in pairs)
    return extract(read_table(text.encode()), Selection(start_column="from", end_column="to", **choices))


@pytest.mark.parametrize(
    ("cell", "value", "currency"),
    [
        ("$1,234.50", 1234.5, "$"),
        ("1.234,50 €", 1234.5, "€"),
        ("1 234,5", 1234.5, None),
        ("1\u202f234,5", 1234.5, None),
        ("1'234.50", 1234.5, None),
        ("CHF 1’234.–", 1234, "CHF"),
        ("¥12,000", 12000, "¥"),
        ("12,000円", 12000, "¥"),
        ("￥１２，０００", 12000, "¥"),
        ("１２．５", 12.5, None),
        ("1.2E+03", 1200, None),
        ("1,2e-1", 0.12, None),
        ("EUR 12,5", 12.5, "€"),
        ("₹1,23,456.5", 123456.5, "₹"),
        ("1.234.567", 1234567, None),
        ("0,125", 0.125, None),
        ("+.5", 0.5, None),
        (" $ 45.00 ", 45, "$"),
        ("12,000 km", 12000, None),
        ("1e300", 1e300, None),
    ],
)
def test_numbers(cell, value, currency):
    reading = read(cell)
    assert (reading.values.tolist(), reading.currency) == ([value], currency)


@pytest.mark.parametrize("cell", ["(45.00)", "($45.00)", "$(45.00)", "-$45", "$-45", "−45", "45.00-", "▲45", "-1:30"])
def test_credits_are_negative(cell):
    assert read("7", cell).skipped.rows() == [(3, "negative", cell)]


@pytest.mark.parametrize(
    "cell",
    [
        "nan",
        "inf",
        "1e999",
        "#DIV/0!",
        "about 5",
        "12k",
        "5%",
        "20-10",
        "1,2,3",
        "2024-01-05",
        "1:75",
        "12 34",
        "2h 3h",
    ],
)
def test_text_is_never_half_read(cell):
    assert read("7", cell).skipped.rows() == [(3, "not a number", cell)]


@pytest.mark.parametrize(
    ("cells", "options", "values", "doubt"),
    [
        (["1.234", "12,5"], {}, [1234, 12.5], False),
        (["1.234", "12.5"], {"separator": ";"}, [1.234, 12.5], False),
        (["1.234", "0.125"], {"separator": ";"}, [1.234, 0.125], False),
        (["1,234", "12.5"], {}, [1234, 12.5], False),
        (["1.234", "2.500"], {"separator": ","}, [1.234, 2.5], False),
        (["1,234", "2,500"], {"separator": ","}, [1234, 2500], False),
        (["1.234", "2.500"], {"separator": ";"}, [1234, 2500], True),
        (["1.234", "2500"], {"separator": ";"}, [1.234, 2500], True),
        (["1,234", "2,500"], {"separator": ";"}, [1.234, 2.5], True),
        (["1.234", "850"], {"separator": ";"}, [1234, 850], True),
        (["1.234", "2.500"], {"beside": "3,5"}, [1234, 2500], True),
        (["1.234 €", "2.500 €"], {}, [1234, 2500], True),
        (["1,234", "2,500"], {}, [1234, 2500], True),
        (["1.234", "2.500"], {"decimal": ","}, [1234, 2500], False),
        (["1,234", "2,500"], {"decimal": ","}, [1.234, 2.5], False),
        (["1.5", "2.5", "3,5"], {}, [1.5, 2.5], True),
    ],
)
def test_the_column_decides_the_decimal_mark(cells, options, values, doubt):
    reading = read(*cells, **options)
    assert (reading.values.tolist(), reading.decimal_in_doubt) == (values, doubt)
    assert any("decimal" in options_of(note) for note in reading.notes) == doubt


def test_a_late_cell_settles_the_decimal_mark():
    assert read(*["1.234"] * 3000, "2,5").values[[0, -1]].tolist() == [1234, 2.5]


def test_an_even_split_of_decimal_marks_is_asked_about():
    with pytest.raises(AmbiguityError) as caught:
        read("1.5", "2,5")
    assert (caught.value.option, caught.value.choices) == ("decimal", (".", ","))
    assert read("1.5", "2,5", decimal=",").skipped.rows() == [(2, "other decimal mark", "1.5")]


def test_mixed_currencies_warn_and_mixed_units_stop():
    reading = read("$5", "€6", "7 USD")
    assert (reading.values.tolist(), reading.currency) == ([5, 6, 7], None)
    assert any("mixes currencies" in note for note in reading.notes)
    with pytest.raises(InputError, match="mixes the units"):
        read("5 km", "6 miles")


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1:30", 1.5),
        ("26:15:00", 26.25),
        ("2h 30m", 2.5),
        ("2h30", 2.5),
        ("2 hours and 30 minutes", 2.5),
        ("1,5 h", 1.5),
        ("1,200.5 hrs", 1200.5),
        ("90 min", 1.5),
        ("0 days 00:20:00", 1 / 3),
        ("0 days 00:00:01.800000000", 0.0005),
        ("1 day, 2:30:00", 26.5),
        ("1.02:30:00", 26.5),
        ("P1DT2H30M", 26.5),
        ("PT30M", 0.5),
        ("2時間30分", 2.5),
        ("1y 6m", 1.5 * 8766),
        ("30:00.0", 0.5),
    ],
)
def test_durations(cell, hours):
    reading = read(cell)
    assert (reading.values.tolist(), reading.unit) == ([pytest.approx(hours)], "hours")


def test_time_unit_converts_text_only():
    assert read("1:30", "7", time_unit="minute").values.tolist() == [90, 7]
    assert [read("168h", time_unit=unit).values[0] for unit in list(SECONDS_IN)[:5]] == [604800, 10080, 168, 7, 1]
    assert read("7", time_unit="km").values.tolist() == [7]
    with pytest.raises(InputError, match=r"convert|time unit"):
        read("1:30", time_unit="km")


def test_a_heading_can_say_minutes_and_seconds():
    assert read("1:30", heading="time (mm:ss)", time_unit="seconds").values.tolist() == [90]


def test_plain_minutes_are_not_mixed_with_hours():
    assert read("30", "2h", heading="downtime_min").values.tolist() == [30, 120]
    assert read("30", "2h", heading="downtime_min", time_unit="hours").values.tolist() == [0.5, 2]
    assert read("30", "2h", heading="downtime_min", time_unit="minutes").values.tolist() == [30, 120]


def test_a_cost_is_never_a_duration():
    assert read("7", "2m", kind="cost").skipped.counts == {"not a number": 1}


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("2024-02-28 22:00", "2024-03-01T01:30:00", 27.5),
        ("2024/1/5", "2024/1/6", 24),
        ("2024年1月5日 8:00", "2024年1月5日 9:30", 1.5),
        ("01/02/2024", "13/02/2024", 288),
        ("02/01/24 11:00 PM", "02/13/24 12:30 am", 265.5),
        ("31.12.2023 23:00", "1.1.2024 01:00", 2),
        ("5 Jan 2024", "Saturday, January 6th, 2024 6:00", 30),
        ("2024-03-10T01:00:00-05:00", "2024-03-10T04:00:00-0400", 2),
        ("2024-03-10T01:00:00Z", "2024-03-10T07:00:00+05:30", 0.5),
        ("08:00", "10:15", 2.25),
        ("1200", "1450,5", 250.5),
        ("45300.25", "45301.5", 30),
    ],
)
def test_start_and_end(start, end, hours):
    assert between((start, end)).values.tolist() == [hours]


def test_date_order_is_decided_for_the_whole_column_or_asked_for():
    unclear = ("01/02/2024", "01/03/2024")
    assert between(unclear, ("20/01/2024", "21/01/2024"), time_unit="days").values.tolist() == [29, 1]
    assert between(unclear, ("01/20/2024", "01/21/2024"), time_unit="days").values.tolist() == [1, 1]
    assert between(unclear, date_order="month-first").values.tolist() == [24]
    for pairs in ([unclear], [("20/01/2024", "01/21/2024")]):
        with pytest.raises(AmbiguityError) as caught:
            between(*pairs)
        assert (caught.value.option, caught.value.choices) == ("date_order", ("day-first", "month-first"))


def test_faulty_intervals_are_listed():
    day, next_day = "2023-02-01", "2023-02-02"
    pairs = (day, next_day), (day, ""), ("soon", day), (next_day, day), (day, "2023-02-30"), (day, "0:00")
    reading = between(*pairs, drop_open=True)
    assert [row.reason for row in reading.skipped.rows()] == [
        "blank end",
        "start is not a date",
        "ends before it starts",
        "end is not a date",
        "end is not a date",
    ]
    with pytest.raises(InputError, match="time zone"):
        between(("2023-02-01 08:00Z", "2023-02-01 09:00"))
