"""Tables laid out for people: subtotals, headers of two rows, ruled lists, several tables, and web pages."""

import io
import quopri
import sys

import pytest

from core.cautions import Caution
from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, open_table, read_table
from core.intake.files import limits


def table_of(text, **options):
    return read_table(text.replace(" / ", "\n").encode(), **options)


def costs(text, **choices):
    return extract(table_of(text), Selection("cost", **choices)).values.tolist()


@pytest.mark.parametrize(
    "rows",
    [
        "1,A,12.5 / 2,A,30.1 / *,A,42.6 / 3,B,7.3 / 4,B,51.9 / *,B,59.2 / **,,101.8",
        "1,A,12.5 / * A,,12.5 / 2,B,30.1 / 3,B,7.3 / 4,B,51.9 / * B,,89.3",
        "1,A,12.5 / 2,A,30.1 / ,A,42.6 / 3,B,7.3 / 4,B,51.9 / ,B,59.2 / ,,101.8",
        "1,A,12.5 / 2,A,30.1 / ,,42.6 / ,, / 3,B,7.3 / 4,B,51.9 / ,,59.2 / Total,,101.8",
        ",A,42.6 / 1,A,12.5 / 2,A,30.1 / ,B,59.2 / 3,B,7.3 / 4,B,51.9",
        "1,A,12.5 / ,A,12.5 / 2,B,30.1 / ,B,30.1 / ,North,42.6 / 3,C,7.3 / 4,C,51.9 / ,C,59.2 / ,South,59.2",
        "1,A,12.5 / 2,A,30.1 / A,Ergebnis,42.6 / 3,B,7.3 / 4,B,51.9 / B,Ergebnis,59.2",
    ],
)
def test_subtotals(rows):
    assert costs(f"order,asset,cost / {rows}") == [12.5, 30.1, 7.3, 51.9]


def test_subtotals_with_no_mark_at_all_must_be_beyond_chance():
    assert costs("cost / 12.57 / 30.1 / 42.67 / 7.3 / 51.9 / 59.2") == [12.57, 30.1, 7.3, 51.9]
    assert costs("cost / 44 / 44 / 12.57 / 30.1 / 42.67 / 7.3 / 51.9 / 59.2") == [44, 12.57, 30.1, 7.3, 51.9]
    round_numbers = extract(table_of("cost / 10 / 20 / 30 / 50 / 50 / 100"), Selection())
    assert len(round_numbers.values) == 6
    assert isinstance(round_numbers.notes[0], Caution) and "lines 4, 7" in round_numbers.notes[0]


@pytest.mark.parametrize(
    "rows", ["a,100 / ,100 / b,70 / ,20", "a,100 / b,100 / ,200 / ,35 / c,9 / ,40", "*,10 / b,25 / *,70 / c,5"]
)
def test_jobs_with_a_blank_or_a_star_are_kept(rows):
    assert len(costs(f"note,cost / {rows}")) == rows.count("/") + 1


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Order,Cost,, / ,Labour,Parts,Total", ("Order", "Cost Labour", "Cost Parts", "Cost Total")),
        (",Kosten,, / Auftrag,Lohn,Material,Summe", ("Auftrag", "Kosten Lohn", "Kosten Material", "Kosten Summe")),
        ("Report / Order,Cost,Cost,Cost / Order,Labour,Parts,All", ("Order", "Cost Labour", "Cost Parts", "Cost All")),
        ("Work,Labour,Parts,Total / order,cost,cost,cost", ("Work order", "Labour cost", "Parts cost", "Total cost")),
    ],
)
def test_a_header_of_two_rows(header, names):
    text = f"{header} / W1,10,5,15 / W2,20,7.5,27.5 / W3,4,1,5"
    assert table_of(text).columns == names
    assert costs(text) == [15, 27.5, 5]


def test_either_half_of_a_name_finds_its_column():
    assert costs("Order,Cost,, / ,Labour,Parts,Total / W1,10,5,15 / W2,20,7,27", column="parts") == [5, 7]


@pytest.mark.parametrize("title", ["Site,North,,", ",Repair costs of the north plant,,", "Costs,,,", "From:,Monday,,"])
def test_a_title_is_no_half_of_the_header(title):
    assert table_of(f"{title} / order,labour,parts,cost / W1,1,2,3 / W2,4,5,9").columns[1:3] == ("labour", "parts")


@pytest.mark.parametrize(
    ("row", "values"), [("|a|b|c  | 25|7|", [10, 25, 40]), (r"|a\|b|25|7|", [10, 25, 40]), ("|a|90|25|7|", [10, 40])]
)
def test_a_bar_within_a_ruled_cell(row, values):
    assert costs(f"|text   |cost|n| / |seal   |  10|1| / {row.replace('| 25', '|  25')} / |belt   |  40|1|") == values


FUEL = "date,litres,price" + "".join(f" / 2024-01-1{day},4{day},6{day}.5" for day in range(6))
JOBS = "job,when,cost,odometer" + "".join(f" / seal,2024-02-1{day},{day + 1}0.5,90{day}7" for day in range(6))
BILLS = [10.5, 20.5, 30.5, 40.5, 50.5, 60.5]


@pytest.mark.parametrize(
    ("text", "names", "name"),
    [
        (f"Fuel / {FUEL} /  / Repairs / {JOBS}", ("Fuel", "Repairs"), "repairs"),
        (f"{JOBS} /  / {FUEL}", ("Table 1", "Table 2"), "Table 1"),
        (f"{FUEL}{' / 2024-03-01,40,60.5' * 250} / {JOBS}", ("Table 1", "Table 2"), "Table 2"),
    ],
    ids=["titled", "untitled", "long"],
)
def test_two_tables_are_asked_about(text, names, name):
    with pytest.raises(AmbiguityError, match="2 tables") as caught:
        table_of(text)
    assert (caught.value.option, caught.value.choices) == ("sheet", names)
    table = table_of(text, sheet=name)
    assert extract(table, Selection("cost")).values.tolist() == BILLS
    assert table.sheets == names
    assert text.split(" / ")[table.grid.first_line - 1].startswith("seal,2024-02-10")


def test_a_small_summary_below_is_left_out_with_a_warning():
    reading = extract(table_of(f"{JOBS} /  / type,count,amount / seal,6,213"), Selection("cost"))
    assert reading.values.tolist() == BILLS
    assert isinstance(reading.notes[-1], Caution) and "2 tables" in reading.notes[-1]


@pytest.mark.parametrize(
    "between", ["job,when,cost,odometer", " / Page 2 / job,when,cost,odometer", " / belt,,see note,"]
)
def test_a_repeated_header_or_a_wordy_row_starts_no_table(between):
    assert costs(f"{JOBS} / {between} / {JOBS.partition(' / ')[2]}") == BILLS * 2


PAGE = """<!DOCTYPE html><html><head><meta charset="windows-1250"><style>td {color: red}</style></head><body>
<table><tr><td><h1>Naprawy</h1><table>
<tr><th rowspan=2>Część<th colspan=2>Cost
<tr><th>Labour<th>Total
<tr><td rowspan="2">Pump&nbsp;A<td>5<td><b>1&nbsp;200,50</b><script>9</script>
<tr><td>6<td>30
<tr><td>Fan<br>"B"<td><td>45
</table></td></tr></table></body></html>"""


@pytest.mark.parametrize(
    "data",
    [
        PAGE.encode("cp1250"),
        PAGE.encode("utf-8-sig"),
        PAGE.encode("utf-16"),
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n boundary="B"\r\n\r\n--B\r\n'
        b"Content-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
        + quopri.encodestring(PAGE.encode("cp1250"))
        + b"\r\n--B--",
    ],
    ids=["declared", "utf-8", "utf-16", "single file"],
)
def test_a_web_table(data):
    table = read_table(data, "export.xls")
    assert table.cells("Część")[:3] == ["Pump A", "Pump A", 'Fan "B"']
    assert extract(table, Selection("cost")).values.tolist() == [1200.5, 30, 45]


def test_a_web_page_pulls_in_no_other_file(tmp_path):
    (tmp_path / "other.txt").write_text("777")
    page = f'<!DOCTYPE html [<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">]><table><tr><td>5<tr><td>&x;'
    assert extract(read_table(page.encode()), Selection()).values.tolist() == [5]


def test_web_pages_have_limits(monkeypatch):
    with pytest.raises(InputError, match="columns"):
        read_table(b"<table><tr><td colspan=999999999>1")
    with pytest.raises(InputError, match="without a table"):
        read_table(b"<html><body><p>Session expired</p></body></html>")
    monkeypatch.setattr(limits, "MOST_SHEET_CELLS", 1000)
    with pytest.raises(InputError, match="1,000 cells"):
        read_table(b"<table>" + b"<tr><td colspan=100>1" * 11)


def test_rows_below_deep_nesting_are_not_lost():
    page = b"<table><tr><td>5<tr><td>" + b"<div>" * 3000 + b"6" + b"</div>" * 3000 + b"<tr><td>7</table>"
    try:
        assert extract(read_table(page), Selection()).values.tolist() == [5, 6, 7]
    except InputError as error:  # older parsers stop there
        assert "to its end" in str(error)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"cost\n5\n")))
    assert open_table("-").cells("cost") == ["5"]
