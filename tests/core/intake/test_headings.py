"""Reports that are printed by unit, with each group's heading in the column of dates."""

import pytest

from core.intake import Selection, extract, read_table

BILLS = {"VAN-01": [120, 75, 300], "VAN-02": [80], "VAN-03": [410, 95]}


def report(header, heading, record, footer=None):
    lines = [header]
    for van, bills in BILLS.items():
        lines.append(heading.format(van=van, count=len(bills), total=sum(bills)))
        lines += [record.format(van=van, day=f"2024-03-{14 + row}", bill=bill) for row, bill in enumerate(bills)]
        lines += [footer.format(van=van, total=sum(bills))] if footer else []
    return read_table("\n".join(lines).encode())


@pytest.mark.parametrize(
    ("lines", "unit"),
    [
        (("Date,Van,Work,Cost", "{van} ({count}),,,{total}", "{day},{van},Clutch,{bill}"), "Van"),
        (("Date,Work,Cost", "{van} ({count}),,{total}", "{day},Clutch,{bill}"), "Heading"),
        (("Date,Work,Cost", "Vehicle: {van},,", "{day},Clutch,{bill}", "Total {van},,{total}"), "Vehicle"),
        (("Date,Work,Cost", "\nNorth depot,,\n{van},,", "{day},Clutch,{bill}"), "Heading"),
        (("Date,Cost", "{van},", "{day},{bill}"), "Heading"),
    ],
)
def test_headings_are_no_records_but_name_their_units(lines, unit):
    table = report(*lines)
    reading = extract(table, Selection("history"))
    assert reading.selection.asset_column == unit
    assert ("Heading" in table.columns) == (unit == "Heading")
    assert sorted(reading.history.cost) == sorted(bill for bills in BILLS.values() for bill in bills)
    assert list(reading.history.names) == list(BILLS)


def test_records_keep_their_line_numbers():
    table = report("Date,Work,Cost", "{van},,", "{day},Clutch,{bill}")
    assert list(table.preview().index) == [3, 4, 5, 7, 9, 10]


@pytest.mark.parametrize("undated", ["open,Clutch,50", "open,,50"])
def test_a_record_without_a_date_is_no_heading(undated):
    lines = ["Date,Work,Cost", undated, "2024-01-15,Door,70", undated, "2024-01-16,Door,80"]
    table = read_table("\n".join(lines).encode())
    assert table.cells("Date").count("open") == 2
