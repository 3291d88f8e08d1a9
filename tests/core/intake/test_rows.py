"""Choosing a column, and the account of rows: totals, zeros, filters, events, entries and groups."""

import pytest

from core.data.kinds import KINDS
from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table
from core.intake.roles.values import rank_columns
from core.sentences import options_of


def table_of(text):
    return read_table(text.replace(" / ", "\n").encode())


def read(text, **choices):
    table = table_of(text)
    reading = extract(table, Selection(**choices))
    assert len(reading.values) + len(reading.skipped) + reading.filtered_out == table.row_count
    return reading


@pytest.mark.parametrize(
    ("text", "kind", "column", "sure"),
    [
        ("Order,Year,Cost / 4711,2021,12.5 / 4790,2022,80", "cost", "Cost", True),
        ("Order No,Year,x / 4711,2021,12.5 / 4790,2022,80", None, "x", True),
        ("a,b,c / 1,2021,12 / 2,2022,80 / 3,2021,9", None, "c", True),
        ("CostCentre,ActualCost / 4711,12.5 / 4790,80", "cost", "ActualCost", True),
        ("hours,cost / 2,12.5 / 3,80", "duration", "hours", True),
        ("hours,cost / 2,12.5 / 3,80", None, "cost", False),
        ("labour cost,parts cost / 2,12.5 / 3,80", "cost", "labour cost", False),
        ("asset,hours / A,2 / B,3", "cost", None, False),
        ("a,b / 7,$12 / 3,$80", "cost", "b", True),
        ("a,b / 7.5,12 / 3,80", "cost", "a", False),
        ("time,event,entry / 7,1,2 / 9,0,3", "lifetime", "time", True),
        ("asset,order / A,4711 / B,4790", "cost", None, False),
        ("asset,note / A,x / B,y", None, None, False),
    ],
)
def test_suggestion(text, kind, column, sure):
    suggestion, _ = rank_columns(table_of(text), kind)
    assert (suggestion.column, suggestion.sure) == (column, sure)


def test_an_unsure_column_is_asked_for():
    with pytest.raises(AmbiguityError, match="Choose the column") as caught:
        read("a,b,note / 7.5,12,x / 3,80,y")
    assert (caught.value.option, caught.value.choices) == ("column", ("a", "b"))


@pytest.mark.parametrize(
    "closing",
    [
        "Total,,60",
        "TOTAL:,,999",
        "Grand total,all,61",
        "Total for 2024,,60",
        ",合計,60",
        "Summe,,60",
        ",,60",
        ",, / Total,,60 / ,, / Printed by the planner",
        "Total,,60 / Average,,20",
        "Average,,20 / Total,,60",
    ],
)
def test_closing_totals_are_skipped(closing):
    reading = read(f"asset,job,cost / A,x,10 / B,y,20 / C,z,30 / {closing}")
    assert reading.values.tolist() == [10, 20, 30]
    assert "total row" in reading.skipped.counts


def test_subtotals_are_skipped():
    reading = read("asset,cost / A,10 / A,20 / A Total,30 / B,5 / B,7 / B Total,12 / C,4 / C Total,4 / Grand Total,46")
    assert reading.values.tolist() == [10, 20, 5, 7, 4]


@pytest.mark.parametrize(
    "text",
    [
        "job,cost / seal,10 / belt,20 / Total engine failure,9000000",
        "damage,cost / Total,10 / Minor,20 / Total,9000000",
        "job,by,cost / seal,Ann,10 / belt,Bo,20 / gear,Max,9000000",
        "job,by,cost / seal,Ann,10 / belt,Bo,20 / Total engine failure,,9000000",
        "cost / 10 / 20 / 9000000",
    ],
)
def test_large_values_are_never_dropped(text):
    assert read(text).values.tolist() == [10, 20, 9e6]


def test_a_job_that_happens_to_equal_the_sum_above_is_kept():
    assert read("job,cost / a,10 / b,20 / Total rebuild,30 / c,5").values.tolist() == [10, 20, 30, 5]


def test_a_total_below_its_label_in_a_lone_column():
    assert read("cost / 10 / 20 / 30 / Total / 60").values.tolist() == [10, 20, 30]


def test_a_possible_total_without_a_label_is_kept_and_pointed_out():
    reading = read("cost / 10 / 20 / 30 / 60")
    assert reading.values.tolist() == [10, 20, 30, 60]
    assert "line 5 equals the sum" in reading.notes[0]


def test_zeros_are_kept_counted_and_can_be_dropped():
    kept, dropped = (read("cost / 0 / 5 / -0.00", drop_zeros=drop) for drop in (False, True))
    assert (str(kept.values.tolist()), kept.zeros) == ("[0.0, 5.0, 0.0]", 2)
    assert kept.notes[0].options == ("drop_zeros",)
    assert (dropped.values.tolist(), dropped.zeros, dropped.skipped.counts) == ([5], 2, {"zero": 2})
    assert dropped.skipped.rows(1) == [(2, "zero", "0")]


JOBS = "type,site,cost / PM,N,1 / cm,N,2 / CM ,S,3 / ,S,4 / EM,S,n/a / EM,N,6"


@pytest.mark.parametrize(
    ("where", "values", "filtered_out"),
    [
        ((("TYPE", "cm"),), [2, 3], 4),
        ((("type", "PM"), ("Type", "EM")), [1, 6], 3),
        ((("type", "CM"), ("site", "S")), [3], 5),
        ((("type", "(blank)"),), [4], 5),
    ],
)
def test_filters(where, values, filtered_out):
    reading = read(JOBS, where=where)
    assert (reading.values.tolist(), reading.filtered_out) == (values, filtered_out)


def test_a_filter_that_matches_nothing_lists_the_values():
    with pytest.raises(InputError, match=r'No row has "XX".*"PM"'):
        read(JOBS, where=(("type", "XX"),))


def test_groups():
    reading = read(JOBS, group_column="type", where=(("site", "S"),))
    assert (reading.groups.names, reading.groups.codes.tolist()) == (("cm", "(blank)"), [0, 1])


@pytest.mark.parametrize(
    ("heading", "finished", "running"),
    [
        ("event", "1", "0"),
        ("event", "1.0", "0.0"),
        ("failed", "Yes", "no"),
        ("failed", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("failed", "x", ""),
        ("status", "Failed.", "suspended"),
        ("status", "F", "S"),
        ("censored", "0", "1"),
        ("IsCensored", "no", "yes"),
        ("right_censored", "F", "T"),
        ("censored", "F", "S"),
        ("censoring", "failed", "censored"),
        ("suspended", "false", "true"),
        ("uncensored", "1", "0"),
        ("status (0=censored)", "1", "0"),
        ("status (1 = censored)", "0", "1"),
    ],
)
def test_events(heading, finished, running):
    text = f"age,{heading} / 5,{finished} / 6,{running} / 7,{finished}"
    reading = read(text, event_column=heading)
    assert reading.event.tolist() == [True, False, True]
    assert reading.event_meanings == ((finished, True, 2), (running or "(blank)", False, 1))
    assert any("event_column" in options_of(note) for note in read(text).notes)


def test_unclear_events_are_skipped_if_rare_and_refused_if_not():
    reading = read("age,event" + " / 5,1 / 6,0" * 3 + " / 7, / 8,maybe", event_column="event")
    assert reading.skipped.rows() == [(8, "blank event", ""), (9, "event not understood", "maybe")]
    with pytest.raises(InputError, match='has "2"'):
        read("age,status" + " / 5,1" * 9 + " / 6,2", event_column="status")


def test_entries():
    reading = read("age,entry / 5,2 / 6, / 0,0 / 4,4 / 3,9 / 8,? / 8,-1", entry_column="entry")
    assert (reading.values.tolist(), reading.entry.tolist()) == ([5, 6, 0], [2, 0, 0])
    assert [row.line for row in reading.skipped.rows()] == [5, 6, 7, 8]


def test_repair_history_in_any_order():
    text = "asset,age,failed / A,30,no / B,7,yes / A,30,yes / A,10,yes / B,20,no / ,5,yes / A,10,yes"
    reading = read(text, asset_column="asset", event_column="failed")
    assert list(zip(reading.entry, reading.values, reading.event, strict=True)) == [
        (0, 7, True),
        (10, 30, True),
        (0, 10, True),
        (7, 20, False),
    ]
    assert reading.skipped.counts == {"blank asset": 1, "repeats an age of the same asset": 2}


def test_a_table_can_be_extracted_from_again():
    table = table_of(JOBS)
    extract(table, Selection()).values[:] = 0
    assert extract(table, Selection()).values.tolist() == [1, 2, 3, 4, 6]
    assert len({Selection(), Selection()}) == 1


@pytest.mark.parametrize("kind", ["cost", "duration", "lifetime"])
def test_templates_read_without_questions(kind):
    reading = extract(read_table(KINDS[kind].template), Selection(kind=kind))
    assert (len(reading.values), len(reading.skipped)) == (4, 0)
