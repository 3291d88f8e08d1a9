"""Random samples, written in random dialects, read back exactly."""

import csv
import io
import itertools
import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from core.cautions import by_weight
from core.intake import Selection, extract, read_table
from core.intake.files import delimited

ENCODINGS = {
    "utf-8": ["{}", "${}", "{} €", "{}円"],
    "utf-8-sig": ["{}", "£{}"],
    "utf-16": ["{}", "¥{}"],
    "cp1252": ["{}", "{} €", "£ {}"],
    "cp932": ["{}", "{}円"],
}
MARKS = [("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), (" ", ",")]
NOTES = ["seal", "", "belt, worn", "oil; filter", 'the 6" pipe', "two\nlines", "a|b", "total failure"]
FAULTS = {"": "blank", "n/a": "not a number", "see invoice": "not a number", "(45)": "negative"}


def write_export(generator):
    """The file, its sample, and the line and reason of each row that is not in the sample."""
    encoding = generator.choice(list(ENCODINGS))
    money, (thousands, point) = generator.choice(ENCODINGS[encoding]), generator.choice(MARKS)
    separator, end = generator.choice(",;\t|"), generator.choice(["\n", "\r\n", "\r"])
    names = ["Cost", *generator.sample(["Order", "Year", "Note", ""], generator.randrange(5))]
    generator.shuffle(names)
    file = io.StringIO()
    quoting = generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n")
    sample, skipped = [], []

    def written(amount):
        return money.format(f"{amount:,.2f}".translate({ord(","): thousands, ord("."): point}))

    def add(cost, reason=None, **cells):
        if reason:
            skipped.append((file.getvalue().count("\n") + 1, reason))
        writer.writerow([cost if name == "Cost" else cells.get(name, "") for name in names])

    def record():
        return {
            "Order": generator.randrange(10**6),
            "Year": generator.randrange(2015, 2025),
            "Note": generator.choice(NOTES),
        }

    if generator.random() < 0.2:
        file.write(f"sep={separator}\n")
    if generator.random() < 0.4:
        writer.writerows([["Repairs, north plant"], ["Exported on", "2024-03-01"], []][generator.randrange(3) :])
    writer.writerow([generator.choice([name, name.upper(), f" {name} "]) for name in names])
    if generator.random() < 0.2:
        add("[EUR]")
    for _ in range(generator.randrange(3, 40)):
        if generator.random() < 0.1:
            add(*generator.choice(list(FAULTS.items())), **record())
        sample.append(round(generator.lognormvariate(6, 2.5), 2) if generator.random() < 0.9 else 0.0)
        add(written(sample[-1]), **record())
    if "Note" in names and generator.random() < 0.4:
        add(written(sum(sample)), "total row", Note="Total")
    text = file.getvalue() + "\n" * generator.randrange(3)
    return text.replace("\n", end).encode(encoding), sample, skipped


def write_report(generator):
    """A file whose rows and columns are not one job each, how to read it, and each job's cost and count."""
    is_split, has_total, two_rows, has_subtotals = (generator.random() < 0.5 for _ in range(4))
    rows_are = generator.choice(["jobs", "lines", "counted"])
    parts = ["Labour", "Parts", *(["Total"] if has_total else [])] if is_split else ["Estimated", "Actual"]
    labels = ["Order", "Site", *(["Qty"] if rows_are == "counted" else [])]
    if two_rows:
        rows = [[*labels, "Cost", *[""] * (len(parts) - 1)], [*[""] * len(labels), *parts]]
    else:
        rows = [[*labels, *(f"Cost {part}" for part in parts)]]

    def add(order, site, count, first, second):
        cents = [first, second, first + second][: len(parts)]
        rows.append([*[order, site, count][: len(labels)], *(f"{amount / 100:.2f}" for amount in cents)])

    jobs, mark = [], generator.choice(["*", "", "Subtotal"])
    for site in "NSEW"[: generator.randrange(2, 5)]:
        sums = np.zeros(2, int)
        for _ in range(generator.randrange(2, 6)):
            count = generator.randrange(1, 9) if rows_are == "counted" else 1
            size = generator.randrange(1, 4) if rows_are == "lines" else 1
            lines = np.array([[generator.randrange(100, 10**6) for _ in range(2)] for _ in range(size)])
            for line in lines:
                add(f"W{len(jobs)}", site, count, *line)
            jobs.append(((lines.sum() if is_split else lines[:, 1].sum()) / 100, count))
            sums += lines.sum(axis=0)
        if has_subtotals:
            add(mark, site, "", *sums)
    selection = Selection(
        "cost",
        order_column="Order" if rows_are == "lines" else None,
        count_column="Qty" if rows_are == "counted" else None,
    )
    if is_split and not has_total:
        selection = replace(selection, column="Cost Labour", add_column=("Cost Parts",))
    separator = generator.choice(",;\t")
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode(), selection, jobs


DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%y/%m/%d", "%Y %b %d 12:00:00 AM", "%d.%m.%y"]
OTHER_WORK = [("Status", "Done", "Cancelled"), ("Art", "Reparatur", "Tanken"), ("Rodzaj", "Naprawa", "Paliwo")]


def write_history(generator):
    """Work orders among other rows, how to read them, and each unit's repairs and spending."""
    heading, name = generator.choice(
        [("Van", "V{}"), ("Excavator", "EX-{}"), ("Dźwig", "40{}"), ("Oven", "Hall {} east")]
    )
    form, (kind, repair, other) = generator.choice(DATE_FORMS), generator.choice(OTHER_WORK)
    is_outline, is_counted, has_credits, has_plans = (generator.random() < 0.5 for _ in range(4))
    lines, units, last = [f"{heading},Date,Cost,{kind},Count"], {}, date.min
    for unit in map(name.format, range(1, 5)):
        rows, days = [], sorted(date(2021, 1, 1) + timedelta(generator.randrange(1400)) for _ in range(12))
        for day in days:
            rows.append((day, generator.randrange(300, 900), repair, generator.randrange(1, 4) if is_counted else 1))
        if has_credits:
            rows += [(days[-1], 2000, repair, 1), (days[-1], -2000, repair, 1), (days[-1], -7, repair, 1)]
        units[unit], last = (
            (sum(row[3] for row in rows if row[1] > 0), sum(row[1] for row in rows)),
            max(last, days[-1]),
        )
        rows += [(generator.choice(days), generator.randrange(20, 60), other, 1) for _ in range(6)]
        rows += [(date(2025, 11, 30), 500, "Next", 1)] * has_plans
        for place, (day, *cells) in enumerate(rows):
            lines.append(",".join(["" if is_outline and place else unit, day.strftime(form), *map(str, cells)]))
    return "\n".join(lines).encode(), Selection("history", where=((kind, repair),), count_column="Count"), units, last


def write_untidy_history(generator):
    """Outages with some usual faults, and each unit's failures, planned jobs, spending and hours down."""
    faults = ("rows", "visits", "spellings", "two_columns", "date_in_three", "date_of_entry", "closing", "zone")
    has = {fault: generator.random() < 0.4 for fault in faults}
    has["spellings"] &= not has["two_columns"]
    has["zone"] &= not has["date_in_three"]
    zone = "+01:00" if has["zone"] else ""
    rows, units = [], {}

    def add(machine, number, down, hours, job, part, cost):
        gap = generator.choice(["-", "-", " ", ""]) if has["spellings"] else "-"
        row = {"Machine": machine, "No": number} if has["two_columns"] else {"Machine": f"{machine}{gap}{number}"}
        if has["date_of_entry"]:
            row["Date created"] = f"{max(down, datetime(2023, 6, 1)):%Y-%m-%d}"
        if has["date_in_three"]:
            row |= {"Day": down.day, "Month": down.month, "Year": down.year}
        else:
            row["Work date"] = f"{down:%Y-%m-%d %H:%M}{zone}"
        back = f"{down + timedelta(hours=hours):%Y-%m-%d %H:%M}{zone}"
        rows.append(row | {"Back in service": back, "Job": job, "Part": part, "Order total": f"{cost:.2f}"})

    for machine, number in itertools.product(["Press", "Lathe"], [1, 2, 3]):
        totals = units[f"{machine}{number}"] = np.zeros(4)
        for day in generator.sample(range(1400), 12):
            down, hours = datetime(2021, 1, 1) + timedelta(day), generator.randrange(1, 20)
            is_planned = generator.random() < 0.25
            costs = [generator.randrange(1000, 90000) / 100 for _ in range(2 if has["visits"] else 1)]
            for part, cost in enumerate(costs):
                add(machine, number, down, hours, "Change-out" if is_planned else "Breakdown", f"Seal {part}", cost)
                if has["rows"] and generator.random() < 0.3:
                    rows.append(rows[-1])
            totals += [not is_planned, is_planned, sum(costs), hours]
        if has["closing"]:
            add(machine, number, datetime(2024, 12, 31), 0, "End", "", 0)
    generator.shuffle(rows)
    file = io.StringIO()
    writer = csv.DictWriter(file, rows[0], delimiter=generator.choice(",;\t"))
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue().encode(), has, units


@pytest.mark.parametrize("seed", range(2))
def test_round_trip_of_untidy_histories(seed):
    """Each fault is mended by the reader or by one of its own offers, and no other caution is raised."""
    generator = random.Random(seed)
    codes = {
        "rows": "repeated-rows",
        "visits": "lines-of-a-visit",
        "spellings": "unit-spellings",
        "two_columns": "rival-unit",
    }
    for _ in range(10):
        data, has, units = write_untidy_history(generator)
        table, selection, raised = read_table(data), Selection("history", time_unit="hours"), set()
        for _ in range(6):
            reading = extract(table, selection)
            raised |= {caution.code for caution in by_weight(reading.notes)}
            selection = replace(selection, **next(iter(reading.offers.values()), {}))
        assert raised == {"kinds-of-job", "ages-from-first-record", *(codes[fault] for fault in codes if has[fault])}, (
            data
        )
        history, planned = reading.history, reading.history.planned
        for unit, name in enumerate(history.names):
            failures, changes = history.unit == unit, planned.unit == unit
            spent = history.cost[failures].sum() + planned.cost[changes].sum()
            down = history.downtime[failures].sum() + planned.downtime[changes].sum()
            expected = units.pop(name.replace("-", "").replace(" ", ""))
            assert [failures.sum(), changes.sum(), spent, down] == pytest.approx(expected), data
        assert not units


@pytest.mark.parametrize("seed", range(2))
def test_round_trip_of_histories(seed):
    generator = random.Random(seed)
    for _ in range(15):
        data, selection, units, last = write_history(generator)
        history = extract(table := read_table(data), selection).history
        spent = np.bincount(history.unit, history.cost) - history.credit
        assert (history.names, history.as_of) == (tuple(units), last), data
        assert np.column_stack([np.bincount(history.unit), spent]) == pytest.approx(np.array([*units.values()])), data
        assert selection.where[0].column in by_weight(extract(table, replace(selection, where=())).notes)[0], data


@pytest.mark.parametrize("seed", range(2))
def test_round_trip_of_reports(seed):
    generator = random.Random(seed)
    for _ in range(30):
        data, selection, jobs = write_report(generator)
        sample = extract(read_table(data), selection).dataset("").sample
        assert np.column_stack([sample.values, sample.weights]) == pytest.approx(np.array(jobs)), data


@pytest.mark.parametrize("seed", range(2))
def test_round_trip(seed, monkeypatch):
    generator = random.Random(seed)
    for _ in range(30):
        monkeypatch.setattr(delimited, "BLOCK_BYTES", generator.choice([200, 1 << 20]))
        data, sample, skipped = write_export(generator)
        reading = extract(read_table(data), Selection(kind="cost"))
        assert reading.column.lower() == "cost", data
        assert reading.values.tolist() == sample, data
        assert [row[:2] for row in reading.skipped.rows()] == skipped, data
