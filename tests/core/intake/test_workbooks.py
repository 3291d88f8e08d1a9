"""xlsx, xls and ods."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table
from core.intake.files import limits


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
    hours = [0, 1.5, 24, 26.25, 1500, 20000.5]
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


def test_damaged_and_empty_workbooks_are_refused():
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("jobs.csv", "cost\n1\n")
    for data in (xlsx(SHEETS)[:900], xls(SHEETS)[:900], other.getvalue(), xlsx({"Empty": []})):
        with pytest.raises(InputError):
            read_table(data)
