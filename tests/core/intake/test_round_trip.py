"""Random samples, written in random dialects, read back exactly."""

import csv
import io
import random
from dataclasses import replace

import numpy as np
import pytest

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
