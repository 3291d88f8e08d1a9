"""Random samples, written in random dialects, read back exactly."""

import csv
import io
import random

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


@pytest.mark.parametrize("seed", range(6))
def test_round_trip(seed, monkeypatch):
    generator = random.Random(seed)
    for _ in range(50):
        monkeypatch.setattr(delimited, "BLOCK_BYTES", generator.choice([200, 1 << 20]))
        data, sample, skipped = write_export(generator)
        reading = extract(read_table(data), Selection(kind="cost"))
        assert reading.column.lower() == "cost", data
        assert reading.values.tolist() == sample, data
        assert [row[:2] for row in reading.skipped.rows()] == skipped, data
