"""The marks of a sheet in the old binary format."""

import io

import xlrd

from .marks import Marks, currency_of_format


def xls_marks(data: bytes, name: str) -> Marks:
    with xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    ) as book:
        sheet = book.sheet_by_name(name)
        codes = {key: form.format_str or "" for key, form in book.format_map.items()}
        currencies = [currency_of_format(codes.get(style.format_key, "")) for style in book.xf_list]
        marks = Marks(from_1904=book.datemode == 1)
        marks.hidden = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        marks.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    marks.errors[row][column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                elif kind == xlrd.XL_CELL_NUMBER and (sign := currencies[sheet.cell_xf_index(row, column)]):
                    marks.currencies[column, sign].append(row)
    return marks
