"""One guesser, one rule for totals and one lexicon serve samples and histories, from files and data frames."""

import re
import warnings
from datetime import date

import numpy as np
import pandas as pd
import pytest

from core import FleetPlan, InputError, read_history, read_sample
from core.intake import Selection, extract, open_table, read_table
from core.lexicon import LANGUAGES, either, pattern

RANDOM = np.random.default_rng(0)
ORDERS = pd.DataFrame(
    {
        "Excavator": [f"T{number % 6:02}" for number in range(90)],
        "Date": pd.date_range("2021-01-13", periods=90, freq="11D"),
        "Cost": RANDOM.lognormal(6, 1, 90).round(2),
    }
)
REGISTER = pd.DataFrame({"Excavator": ORDERS.Excavator[:6], "In service": pd.Timestamp("2015-03-15")})


def table(frame, closing=""):
    return read_table((frame.to_csv(index=False) + closing).encode())


@pytest.mark.parametrize("language", ["de", "fr", "es", "pt", "ja"])
def test_every_language_has_every_entry(language):
    assert list(LANGUAGES[language]) == list(LANGUAGES["en"]) and all(LANGUAGES[language].values())


def test_every_term_is_a_valid_expression_that_needs_some_text():
    assert LANGUAGES["other"].keys() <= LANGUAGES["en"].keys()
    assert [name for name in LANGUAGES["en"] if pattern(name).search("") or re.fullmatch(either(name), "")] == []


@pytest.mark.parametrize(
    "headings",
    [
        "Vehicle,Date,Cost,In service",
        "Fahrzeug,Datum,Kosten,Inbetriebnahme",
        "Véhicule,Date,Coût,Mise en service",
        "Vehículo,Fecha,Coste,Puesta en servicio",
        "Veículo,Data,Custo,Entrada em serviço",
        "車両,日付,修理費,導入日",
    ],
)
def test_a_history_is_read_alike_in_every_language(headings):
    frame = ORDERS.assign(since="2015-03-15", Excavator=["Ann", "Bo", "Cy"] * 30).set_axis(headings.split(","), axis=1)
    history = extract(table(frame), Selection("history")).history
    assert (len(history.names), history.cost.sum()) == (3, pytest.approx(ORDERS.Cost.sum()))
    assert history.end == pytest.approx((ORDERS.Date.max() - pd.Timestamp("2015-03-15")).days)


def test_samples_and_histories_find_the_same_asset_under_any_heading():
    assert len(extract(table(ORDERS), Selection("history")).history.names) == 6
    lives = table(ORDERS.drop(columns="Date").rename(columns={"Cost": "Age"}))
    assert 'Names repeat in "Excavator"' in " ".join(extract(lives, Selection("lifetime")).notes)


@pytest.mark.parametrize("kind", ["cost", "history"])
@pytest.mark.parametrize("named", [{"Vendor": ["Shell", "Total"] * 45}, {"Excavator": ["SUM-01", "SUM-02"] * 45}])
def test_a_name_like_total_loses_no_row_and_a_real_total_is_skipped(kind, named):
    frame = ORDERS.assign(**named)
    reading = extract(table(frame, f"Total,,{ORDERS.Cost.sum():.2f}\n"), Selection(kind))
    assert (len(reading.values), reading.skipped.counts) == (90, {"total row": 1})


def test_a_history_without_costs_keeps_a_vendor_named_total():
    frame = ORDERS.drop(columns="Cost").assign(Vendor=["Shell", "Total"] * 45)
    assert extract(table(frame), Selection("history")).history.repairs == 90


def test_a_data_frame_reads_as_its_file_does(tmp_path):
    ORDERS.to_csv(tmp_path / "orders.csv", index=False)
    kept = {"Excavator": ["T01", "T02"]}
    histories = [
        read_history(source, assets=REGISTER, as_of=day, where=kept, time_unit="years")
        for source, day in (
            (tmp_path / "orders.csv", "2023-10-01"),
            (ORDERS, date(2023, 10, 1)),
            (ORDERS.set_index("Date"), pd.Timestamp("2023-10-01")),
        )
    ]
    assert histories[0].names == ("T01", "T02") and all(each.columns() == histories[0].columns() for each in histories)
    assert list(FleetPlan(replacement_cost=9000).solve(histories[0]).action_list().index.sort_values()) == [
        "T01",
        "T02",
    ]


def test_a_frames_numbers_are_taken_exactly_and_its_gaps_skipped():
    frame = pd.DataFrame({0: [1.234, np.nan, 1 / 3]})
    assert read_sample(frame, "cost").values.tolist() == [1.234, 1 / 3] and open_table(frame).columns == ("0",)


def test_a_doubt_about_the_reading_is_a_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read_history(ORDERS)
    assert any("first record" in str(each.message) and "(assets)" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("source", "flags", "cause"),
    [
        (ORDERS, {"as_of": "31.12.2023"}, "YYYY-MM-DD"),
        (ORDERS, {"colum": "Cost"}, "no keyword 'colum'"),
        (ORDERS, {"where": ["Type"]}, "COLUMN=VALUE"),
        ([1, 2], {}, "not a list"),
        (ORDERS[:0], {}, "no rows"),
    ],
)
def test_a_slip_in_a_notebook_is_named(source, flags, cause):
    with pytest.raises(InputError, match=cause):
        read_history(source, **flags)
