"""xlsx, xls and ods, and files of every format when they are damaged."""

import contextlib
import datetime as dt
import io
import random
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from core.cautions import Caution
from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table, suggest_selection
from core.intake.files import limits, workbook
from core.intake.tables.table import other_sheets


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for place, cell in enumerate(row):
                if cell is not None:
                    sheet.write(line, place, cell)
    return saved(book)


def ods_cell(cell):
    if isinstance(cell, dict):
        return odf_table.TableCell(**cell)
    if isinstance(cell, str):
        element = odf_table.TableCell(valuetype="string")
        element.addElement(odf_text.P(text=cell))
        return element
    return odf_table.TableCell() if cell is None else odf_table.TableCell(valuetype="float", value=cell)


def ods(sheets, repeat_rows=1):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = odf_table.Table(name=name)
        for row in rows:
            element = odf_table.TableRow(numberrowsrepeated=repeat_rows)
            for cell in row or [None]:
                element.addElement(ods_cell(cell))
            sheet.addElement(element)
        book.spreadsheet.addElement(sheet)
    return saved(book)


def values(data, **choices):
    return extract(read_table(data), Selection(**choices)).values.tolist()


SHEETS = {
    "Notes": [["Exported by the planner"], ["Version", 2]],
    "Jobs": [
        [],
        [None, "Repairs"],
        [],
        [None, "Asset", "Cost"],
        [None, "A", 1.234],
        [None, "B", "n/a"],
        [None, "C", "1.000,5 €"],
        [None, "D", 40],
        [None, "Total", 1041.734],
    ],
    "Old": [["Cost"], [7]],
    "Empty": [],
}


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_sheets_row_numbers_and_numeric_cells_among_text(write):
    data = write(SHEETS)
    table = read_table(data, "JOBS.XLSX")
    assert (table.sheets, table.sheet, table.columns) == (tuple(SHEETS), "Jobs", ("Asset", "Cost"))
    assert table.notes[0].options == ("sheet",)
    reading = extract(table, Selection())
    assert reading.values.tolist() == [1.234, 1000.5, 40]
    assert [row[:2] for row in reading.skipped.rows()] == [(6, "not a number"), (9, "total row")]
    assert extract(read_table(data, sheet="old"), Selection()).values.tolist() == [7]
    with pytest.raises(InputError, match="empty"):
        read_table(data, sheet="Empty")
    with pytest.raises(AmbiguityError) as caught:
        read_table(data, sheet="New")
    assert (caught.value.option, caught.value.choices) == ("sheet", tuple(SHEETS))


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm:ss", "hh:mm:ss"])
def test_time_cells(style):
    hours = [0, 1.5, 24, 26.25, 1416, 1439.5, 1440, 1452.25, 1463.75, 1464, 1500, 20000.5]
    book, old = openpyxl.Workbook(), xlwt.Workbook()
    old_sheet = old.add_sheet("Jobs")
    for line, length in enumerate(hours):
        book.active.cell(line + 1, 1, length / 24).number_format = style
        old_sheet.write(line, 0, length / 24, xlwt.easyxf(num_format_str=style))
    assert values(saved(book)) == pytest.approx(hours)
    assert values(saved(old)) == pytest.approx(hours)


def test_ods_time_cells():
    rows = [[{"valuetype": "time", "timevalue": length}] for length in ("PT01H30M00S", "PT26H15M00S")]
    assert values(ods({"Jobs": [["downtime"], *rows]})) == [1.5, 26.25]


def test_date_and_boolean_cells():
    rows = [["from", "to", "done"], [dt.date(2024, 1, 2), dt.datetime(2024, 1, 3, 6, 30), False]]
    selection = Selection(start_column="from", end_column="to", event_column="done")
    reading = extract(read_table(xlsx({"Jobs": rows})), selection)
    assert (reading.values.tolist(), reading.event.tolist()) == ([30.5], [False])


def test_a_text_file_named_like_a_workbook():
    assert read_table(b"a\tcost\nx\t5\n", "export.XLS").cells("cost") == ["5"]


def test_oversized_workbooks_are_refused(monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["Z1048576"] = 1
    wide = {"valuetype": "float", "value": 1, "numbercolumnsrepeated": 26}
    for data in (saved(book), ods({"Jobs": [[wide]]}, repeat_rows=1_000_000)):
        with pytest.raises(InputError, match="spans more"):
            read_table(data)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(xlsx(SHEETS))


def with_rows(rows):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx({"Jobs": [[1]]}))) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
            target.writestr(name, sheet if name.endswith("sheet1.xml") else source.read(name))
    return result.getvalue()


CELL = "<c><v>1</v></c>"


@pytest.mark.parametrize(
    "rows",
    [
        f'<row r="1">{CELL * 26}</row><row r="1048576">{CELL}</row>',
        f'<row>{"<c/>" * 25}<c t="n"><v>1</v></c></row><row r="1048575"/><row>{CELL}</row>',
        f'<row><c r="Y1"/>{CELL}</row><row><c r = "A1048576"><v>1</v></c></row>',
        f'<x:row r="1048576">{"<x:c><x:v>1</x:v></x:c>" * 26}</x:row>',
    ],
    ids=["plain", "after blanks", "after an address", "with a prefix"],
)
def test_cells_without_addresses_count_towards_the_limit(rows):
    with pytest.raises(InputError, match="spans more"):
        read_table(with_rows(rows))


def test_a_small_sheet_without_addresses_is_read():
    assert values(with_rows(f"<row>{CELL}</row>" * 3 + '<row r="1048576">' + "<c/>" * 30 + "</row>")) == [1, 1, 1]


def test_running_out_of_memory_is_not_called_damage(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("core.intake.files.workbook.read_sheet", exhausted)
    with pytest.raises(InputError, match="too large"):
        read_table(xlsx(SHEETS))


def test_damaged_and_empty_workbooks_are_refused():
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("jobs.csv", "cost\n1\n")
    for data, cause in (
        (xlsx(SHEETS)[:900], "damaged"),
        (xls(SHEETS)[:900], "damaged"),
        (other.getvalue(), "an archive but not a workbook"),
        (xlsx({"Empty": []}), "empty"),
    ):
        with pytest.raises(InputError, match=cause):
            read_table(data)


def written(fill, **options):
    """By a second library, which stores errors and the values of formulas."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, **options}) as book:
        book.add_worksheet("Cover")
        fill(book, book.add_worksheet("Jobs"))
    return file.getvalue()


def marked_xlsx():
    def fill(book, sheet):
        euros, crowns = (book.add_format({"num_format": code}) for code in ("[$€-407] 0.00", '0 "kr";[Red]-0'))
        sheet.write_row("B3", ["Asset", "Cost", "Failed"])
        sheet.merge_range("B4:B6", "Pump", book.add_format())
        sheet.write_column("C4", [10, 20, 30], euros)
        sheet.write_row("B7", ["Fan", 40], crowns)
        sheet.write("D4", "x")
        sheet.write_formula("D5", "=NA()", None, "#N/A")
        sheet.set_row(5, options={"hidden": True})

    return written(fill)


def marked_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Jobs")
    for place, name in enumerate(["Asset", "Cost", "Failed"], 1):
        sheet.write(2, place, name)
    sheet.write_merge(3, 5, 1, 1, "Pump")
    for row, code in enumerate(["[$€-407] 0.00"] * 3 + ['0 "kr"'], 3):
        sheet.write(row, 2, 10 * (row - 2), xlwt.easyxf(num_format_str=code))
    sheet.write(6, 1, "Fan")
    sheet.write(3, 3, "x")
    sheet.row(4).set_cell_error(3, "#N/A!")
    sheet.row(5).hidden = True
    return saved(book)


def marked_ods():
    def money(value, currency):
        return {"valuetype": "currency", "value": value, "currency": currency}

    book = opendocument.load(io.BytesIO(ods({"Jobs": [[], [], [None, "Asset", "Cost", "Failed"]]})))
    pump, error = ods_cell("Pump"), ods_cell("#N/A")
    pump.setAttribute("numberrowsspanned", 3)
    error.setAttribute("formula", "of:=NA()")
    error.setAttribute("stringvalue", "")
    rows = [
        [pump, ods_cell(money(10, "EUR")), ods_cell("x")],
        [odf_table.CoveredTableCell(), ods_cell(money(20, "EUR")), error],
        [odf_table.CoveredTableCell(), ods_cell(money(30, "EUR"))],
        [ods_cell("Fan"), ods_cell(money(40, "kr"))],
    ]
    for place, cells in enumerate(rows):
        row = odf_table.TableRow(visibility="filter" if place == 2 else "visible")
        for cell in (ods_cell(None), *cells):
            row.addElement(cell)
        book.spreadsheet.firstChild.addElement(row)
    return saved(book)


@pytest.mark.parametrize("write", [marked_xlsx, marked_xls, marked_ods])
def test_merged_cells_errors_hidden_rows_and_currency_formats(write):
    table = read_table(write())
    assert table.cells("Asset") == ["Pump", "Pump", "Pump", "Fan"]
    reading = extract(table, Selection("cost", event_column="Failed"))
    assert (reading.event.tolist(), reading.skipped.rows()) == ([1, 0, 0], [(5, "event not understood", "#N/A")])
    cautions = {note.code: note for note in reading.notes if isinstance(note, Caution)}
    assert "(€ in 3 rows, kr in 1 row)" in cautions["mixed-currencies"]
    assert cautions["hidden-rows"].fields["rows"] == 1


def test_a_merged_cost_was_paid_once_but_a_merged_age_is_each_unit_s():
    def fill(book, sheet):
        sheet.write_row("A1", ["Part", "Cost", "Age"])
        sheet.write_column("A2", ["seal", "belt", "fan"])
        sheet.merge_range("B2:B3", 50, book.add_format())
        sheet.merge_range("C2:C3", 700, book.add_format())
        sheet.write_row("B4", [8, 90])

    assert (values(written(fill), kind="cost"), values(written(fill), kind="lifetime")) == ([50, 8], [700, 700, 90])


def test_long_times_in_the_1904_calendar():
    def fill(book, sheet):
        sheet.write_column("A1", [1.5 / 24, 26 / 24, 100], book.add_format({"num_format": "h:mm"}))

    old = xlwt.Workbook()
    old.dates_1904 = True
    old.add_sheet("Jobs").write(0, 0, 26 / 24, xlwt.easyxf(num_format_str="h:mm"))
    assert values(written(fill, date_1904=True)) + values(saved(old)) == pytest.approx([1.5, 26, 2400, 26])


def test_formulas_with_no_stored_value():
    rows = [["Labour", "Parts", "Total cost"], [5, 6, "=A2+B2"], [7, 2, "=A3+B3"]]

    def fill(book, sheet, stored=(0, 0)):
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
        for place, value in enumerate(stored, 1):
            sheet.write_formula(place, 2, rows[place][2], None, value)

    for data in (xlsx({"Jobs": rows}), written(fill)):
        with pytest.raises(InputError, match="formulas with no stored value"):
            values(data, kind="cost")
    assert values(written(lambda book, sheet: fill(book, sheet, (11, 0))), column="Total cost") == [11, 0]


def test_two_tables_on_one_sheet():
    lives, bills = ([[f"P{row}", size * row + 0.5] for row in range(6)] for size in (1000, 10))
    data = xlsx({"Pumps": [["Asset", "Age"], *lives, [], ["Bills"], ["Asset", "Cost"], *bills], "Notes": [["none"]]})
    with pytest.raises(AmbiguityError, match="2 tables"):
        read_table(data)
    table = read_table(data, sheet="Pumps: Bills")
    assert (table.sheets, table.cells("Cost")[-1]) == (("Pumps: Table 1", "Pumps: Bills", "Notes"), "50.5")
    assert next(other_sheets(table)).row_count == 6


def damaged(data, generator):
    """Cut, or with bytes changed, repeated or lost. An archive is mostly damaged within, past its checksums."""
    if data.startswith(b"PK") and generator.random() < 0.9:
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
            victim = generator.choice(
                [name for name in source.namelist() if re.search("sheet|style|book|content", name)]
            )
            for name in source.namelist():
                target.writestr(name, damaged(source.read(name), generator) if name == victim else source.read(name))
        return file.getvalue()
    for _ in range(generator.randrange(1, 4)):
        start = generator.randrange(len(data) + 1)
        end = start + generator.choice([0, 1, 1, 2, 30, len(data)])
        insert = generator.choice([b"", b"9", b"-", b'"', b"\n", b"1e308", generator.randbytes(1), data[start:end] * 2])
        data = data[:start] + insert + data[end:]
    return data


TEXTS = [
    b"Order;Asset;Cost;;;Crcy\n;;Labour;Parts;Total;\n1;A;1,5;2;3,5;EUR\n1;A;4;5;9;SEK\n*;A;5,5;7;12,5;\n2;B;1;1;2;EUR\n",
    b"unit,hours,upper,n,state,UoM\nP1,<100,,2,F,h\nP1,7000+,,30,S,h\nP2,10-20,,1,F,d\nP3,40,60,3,F,min\n",
    b"|Asset|Start   |Time |End       |Cost|\n|A    |20240105|08:30|2024-02-01|  12|\n"
    b"|A    |20240301|22:00|          |   7|\n",
    b"<table><tr><th>Asset<th colspan=2>Cost<tr><td rowspan=2>A<td>5<td>6<tr><td>7<td>8</table>"
    b"<table><tr><td>Age<tr><td>9",
]
ROLES = ["column", "event_column", "entry_column", "count_column", "upper_column", "order_column", "asset_column"]


@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_file_gives_an_answer_or_an_input_error(seed):
    generator, answers = random.Random(seed), 0
    files = [*TEXTS, *TEXTS, marked_xlsx(), marked_xls(), marked_ods()]
    for _ in range(60):
        with contextlib.suppress(InputError):
            table = read_table(damaged(generator.choice(files), generator))
            selection, _ = suggest_selection(table, generator.choice([None, "cost", "duration", "lifetime"]))
            roles = generator.choice([generator.sample(ROLES, 2), ["column"], [], ["start_column", "end_column"]])
            if "start_column" in roles:
                selection = Selection(as_of=dt.date(2024, 6, 1))
            reading = extract(table, replace(selection, **{role: generator.choice(table.columns) for role in roles}))
            assert len(reading.values) + len(reading.skipped) + reading.filtered_out + reading.merged == table.row_count
            answers += len(reading.dataset("").sample) > 0
    assert answers > 10


def orders(year, *extra):
    return [[f"V{row % 3}", f"{year}-01-{row + 10}", 100 + row, *extra] for row in range(6)]


HEADER = ["Van", "Date", "Cost"]


@pytest.mark.parametrize("is_wider_first", [False, True])
def test_a_sheet_with_one_column_more_is_joined(is_wider_first):
    sheets = [("2023", [HEADER, *orders(2023)]), ("2024", [[*HEADER, "Notes"], *orders(2024, "ok")])]
    data = xlsx(dict(sheets[::-1] if is_wider_first else sheets))
    assert read_table(data).notes[-1].code == "unread-sheets"
    table = read_table(data, all_sheets=True)
    assert table.columns == (*HEADER, "Notes", "Sheet")
    assert set(zip(table.cells("Sheet"), table.cells("Notes"), strict=True)) == {("2023", ""), ("2024", "ok")}
    assert table.numeric_cells("Cost").sum() == 2 * 615
    assert not any(isinstance(note, Caution) for note in table.notes)


def test_a_summary_is_not_joined_and_sheets_that_differ_in_their_numbers_are_pointed_out():
    sheets = {
        "2022": [HEADER, *orders(2022)],
        "2023": [[*HEADER, "Parts"], *orders(2023, 5)],
        "2024": [["Van", "Date", "Amount"], *orders(2024)],
        "Summary": [["Van", "Cost"], ["V0", 609], ["V1", 615], ["V2", 621]],
    }
    table = read_table(xlsx(sheets), sheet="2022", all_sheets=True)
    assert table.distinct("Sheet") == ("2022", "2023")
    found = {note.code: note.fields["sheets"] for note in table.notes if isinstance(note, Caution)}
    assert found == {"column-missing-from-sheets": ["2022"], "sheets-not-joined": ["2024", "Summary"]}


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_joining_sheets_does_not_unpack_the_workbook_for_each(write, monkeypatch):
    openings, marks_reader = [], workbook.marks_reader
    monkeypatch.setattr(workbook, "marks_reader", lambda data: openings.append(1) or marks_reader(data))
    table = read_table(write({str(year): [HEADER, *orders(year)] for year in range(2010, 2020)}), all_sheets=True)
    assert (table.row_count, len(openings)) == (60, 2)
