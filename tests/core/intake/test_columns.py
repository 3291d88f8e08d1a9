"""Which column holds the sample, and what is said when none does, or several."""

from dataclasses import replace

import pytest

from core.cautions import Caution
from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table, suggest_selection

BILLS = [120.5, 1340, 87.25, 2450.75, 310]
HOURS = [3, 11, 2, 17, 5]
LABOUR = [40 * hours for hours in HOURS[:2]] + [20, 680, 200]
PARTS = [bill - labour for bill, labour in zip(BILLS, LABOUR, strict=True)]
GUESSES = [100, 900, 100, 3000, 250]
QUANTITIES = [2, 4, 1, 5, 2]
PRICES = [bill / quantity for bill, quantity in zip(BILLS, QUANTITIES, strict=True)]


def table_of(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return read_table("".join("\t".join(map(str, row)) + "\n" for row in rows).encode())


def question(table, selection):
    with pytest.raises(AmbiguityError) as caught:
        extract(table, selection)
    return caught.value


def cautions(reading):
    return " ".join(note for note in reading.notes if isinstance(note, Caution))


@pytest.mark.parametrize(
    "columns",
    [
        {"Est. cost": GUESSES, "Final": BILLS},
        {"Act cost": BILLS, "Budget": GUESSES},
        {"Plankosten": GUESSES, "Istkosten": BILLS},
        {"Coût prévu": GUESSES, "Réel": BILLS},
        {"見積金額": GUESSES, "実績": BILLS},
        {"Estimate": GUESSES, "Actual": BILLS},
        {"Quote": GUESSES, "Invoiced": BILLS, "Variance": [b - g for b, g in zip(BILLS, GUESSES, strict=True)]},
        {"Qty": QUANTITIES, "Unit cost": PRICES, "Line": BILLS},
        {"Gesamt": BILLS, "Einzelpreis": PRICES, "Menge": QUANTITIES},
        {"Price": PRICES, "Pieces": QUANTITIES, "Amount": BILLS},
        {"Labor cost": LABOUR, "Parts cost": PARTS, "Total": BILLS},
        {"Cost": BILLS, "Labour": LABOUR, "Parts": PARTS},
        {"Lohnkosten": LABOUR, "Summe": BILLS, "Material": PARTS},
        {"Mechanic cost": LABOUR, "Stores cost": PARTS, "Job": BILLS},
        {"Hours": [pay / 40 for pay in LABOUR], "Rate": [40] * 5, "Parts cost": PARTS, "Charged": BILLS},
        {"Price": PRICES, "Qty": QUANTITIES, "Discount": HOURS, "Total": BILLS},
        {"Price": GUESSES, "Qty": QUANTITIES, "Total": BILLS},
        {"ESTTOTALCOST": GUESSES, "ACTLABCOST": LABOUR, "ACTMATCOST": PARTS, "ACTTOTALCOST": BILLS},
        {"Labour cost": LABOUR, "Total cost": BILLS},
        {"Cost": BILLS, "Cumulative cost": [sum(BILLS[: end + 1]) for end in range(5)]},
    ],
    ids=" ".join,
)
def test_the_whole_actual_cost_is_taken(columns):
    table = table_of(columns)
    selection, _ = suggest_selection(table, "cost")
    assert extract(table, selection).values.tolist() == BILLS


@pytest.mark.parametrize(
    "names",
    [("Labour cost", "Spares"), ("Material", "Lohnkosten"), ("Main d'oeuvre", "Coût pièces"), ("工賃", "部品代")],
)
def test_parts_without_a_total_are_asked_about_and_can_be_added(names):
    table = table_of(dict(zip(names, (LABOUR, PARTS), strict=True)))
    selection, _ = suggest_selection(table, "cost")
    offers = question(table, selection).offers
    assert set(offers) == {" + ".join(names), *names}
    assert extract(table, replace(selection, **next(iter(offers.values())))).values.tolist() == BILLS
    alone = extract(table, replace(selection, column=names[0]))
    assert names[1] in cautions(alone)
    assert list(alone.offers.values()) == [{"add_column": names[1:]}]


@pytest.mark.parametrize(
    ("columns", "plausible"),
    [
        ({"Net cost": BILLS, "VAT": [b / 5 for b in BILLS], "Gross": [b * 1.2 for b in BILLS]}, {"Net cost", "Gross"}),
        ({"Repair cost": BILLS, "Replacement cost": GUESSES}, {"Repair cost", "Replacement cost"}),
        ({"Unit price": PRICES, "Quantity": QUANTITIES}, {"Unit price"}),
    ],
)
def test_a_doubt_between_costs_is_asked(columns, plausible):
    asked = question(table_of(columns), Selection("cost"))
    assert (set(asked.offers), asked.is_choice) == (plausible, True)


def test_added_columns_take_blanks_as_nothing_and_text_as_unknown():
    table = table_of({"Labour": [10, "", 5, "", 7, 9], "Parts": ["-", 20, "pending", "", -3, -12]})
    reading = extract(table, Selection("cost", "Labour", add_column=("parts",)))
    assert reading.values.tolist() == [10, 20, 4]
    assert reading.skipped.rows() == [(4, "not a number", "pending"), (5, "blank", ""), (7, "negative", "9")]
    assert reading.summary == 'Columns "Labour" + "Parts", 3 rows.'
    with pytest.raises(InputError, match="added to itself"):
        extract(table, Selection("cost", "Labour", add_column=("labour",)))


@pytest.mark.parametrize(
    ("kind", "heading", "cells", "holds"),
    [
        ("lifetime", "Cost", BILLS, "costs"),
        ("lifetime", "Betrag", BILLS, "costs"),
        ("lifetime", "Value", [f"${bill}" for bill in BILLS], "costs"),
        ("lifetime", "Downtime", HOURS, "repair times"),
        ("lifetime", "Labour hours", HOURS, "repair times"),
        ("lifetime", "Qty", QUANTITIES, "counts"),
        ("duration", "Odometer", GUESSES, "ages"),
        ("duration", "Parts", PARTS, "costs"),
        ("cost", "Stunden", HOURS, "times"),
        ("cost", "Temperature", HOURS, "some other measure"),
        ("cost", "Opened", [20240105, 20240311, 20231230, 20240620, 20240101], "dates"),
    ],
)
def test_a_column_of_another_kind_is_never_guessed(kind, heading, cells, holds):
    table = table_of({"Note": list("abcde"), heading: cells})
    asked = question(table, suggest_selection(table, kind)[0])
    assert f'"{heading}" seems to hold {holds}' in str(asked)
    assert (asked.is_choice, asked.offers) == (False, {})


def test_the_time_of_day_is_no_duration():
    table = table_of({"Date": ["2024-01-05", "2024-01-09"], "Time": ["08:30", "14:00"], "Repair": ["2:30", "0:45"]})
    assert extract(table, Selection("duration")).values.tolist() == [2.5, 0.75]


def test_a_named_or_lone_column_of_another_kind_is_read_with_a_warning():
    named = extract(table_of({"Note": list("abcde"), "Cost": BILLS}), Selection("lifetime", "Cost"))
    lone = extract(table_of({"Cost": BILLS}), Selection("lifetime"))
    for reading in (named, lone):
        assert reading.values.tolist() == BILLS
        assert "seems to hold costs, but was read as ages" in cautions(reading)


ORDERS = {"Truck": ["T1", "T2", "T1", "T2", "T1"], "Day": [f"2024-0{month}-15" for month in range(1, 6)], "Paid": BILLS}


@pytest.mark.parametrize(
    ("columns", "selection"),
    [
        (ORDERS, Selection("lifetime")),
        (ORDERS, Selection(asset_column="Truck")),
        ({"Thing": ORDERS["Truck"], "Day": ORDERS["Day"]}, Selection(asset_column="Thing")),
        ({name: ORDERS[name] for name in ("Day", "Truck")}, Selection()),
    ],
)
def test_dated_orders_are_no_lifetimes_but_are_offered_as_a_history(columns, selection):
    table = table_of(columns)
    asked = question(table, selection)
    assert 'dated by "Day"' in str(asked)
    history = extract(table, replace(selection, **asked.offers["Read as a repair history"])).history
    assert (history.names, history.repairs) == (("T1", "T2"), 5)


def test_dated_bills_start_as_a_history_only_where_bills_are_wanted():
    table = table_of(ORDERS)
    assert [suggest_selection(table, kind)[0].is_history for kind in ("cost", "lifetime", None)] == [True, False, False]


@pytest.mark.parametrize("heading", ["Compressor", "Equipment ID", "Fahrzeug"])
def test_repeating_assets_are_offered_as_a_history(heading):
    table = table_of({"Age": [2, 5, 3, 7, 9], heading: ["K-1", "K-1", "K-2", "K-2", "K-1"]})
    reading = extract(table, Selection("lifetime"))
    assert heading in cautions(reading)
    (offer,) = reading.offers.values()
    assert extract(table, Selection("lifetime", **offer)).history.end.tolist() == [9, 7]


@pytest.mark.parametrize(
    "other", [{"Batch": ["M1", "M2", "M1", "M1", "M2"]}, {"Pump type": list("AABBA")}, {"Pump": list("ABCDE")}]
)
def test_other_labels_are_no_history(other):
    reading = extract(table_of({"Age": HOURS} | other), Selection("lifetime"))
    assert (reading.notes, reading.offers) == ((), {})
