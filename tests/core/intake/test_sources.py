"""Paths, pasted text, limits and input that must be refused."""

import contextlib
import random
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

from core.cli.output import write_whole
from core.errors import InputError
from core.intake import Selection, extract, open_table, paste_table, read_table
from core.intake.files import limits


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("12\n15.5\n40\n", [12, 15.5, 40]),
        ("12 15.5  40", [12, 15.5, 40]),
        ("12,15.5,40", [12, 15.5, 40]),
        ("12, 15.5, 40,", [12, 15.5, 40]),
        ("[12, 15.5, 40]", [12, 15.5, 40]),
        ("12;15,5;40", [12, 15.5, 40]),
        ("12\t15,5\t40", [12, 15.5, 40]),
        ("12 15,5 40", [12, 15.5, 40]),
        ("12 € 15,5 € 40 €", [12, 15.5, 40]),
        ("$ 12 $ 15.5", [12, 15.5]),
        ("$1,200, $3,400.50", [1200, 3400.5]),
        ("100,200,300", [100, 200, 300]),
        ("120 340 560", [120, 340, 560]),
        ("$1,234,567.50", [1234567.5]),
        ("2h 30m 1h 15m", [2.5, 1.25]),
        ("1,5\n2,5", [1.5, 2.5]),
        ("12,\n15,\n40", [12, 15, 40]),
        ("1, 2, 3,\n4, 5, 6", [1, 2, 3, 4, 5, 6]),
        ("1 2 3 4\n5 6 7 8\n9", [1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("Asset\tCost\r\nA\t12\r\nB\t40\r\n", [12, 40]),
    ],
)
def test_pasted_numbers(text, values):
    assert extract(paste_table(text), Selection()).values.tolist() == values


def test_paths(tmp_path):
    path = tmp_path / "Jobs.TXT"
    path.write_text("cost\n5\n")
    table = open_table(path)
    assert (table.name, table.cells("cost")) == ("Jobs.TXT", ["5"])
    for wrong in (tmp_path, tmp_path / "missing.csv", "a\0b"):
        with pytest.raises(InputError, match="Cannot read"):
            open_table(wrong)


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        open_table(tmp_path / "large.csv")
    with pytest.raises(InputError, match="columns"):
        read_table(b"1;" * 20_000)
    monkeypatch.setattr(limits, "MOST_ROWS", 3)
    assert read_table(b"cost\n1\n2\n3\n").row_count == 3
    with pytest.raises(InputError, match="3 rows"):
        read_table(b"1\n" * 4)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"asset,cost\n", "no rows"),
        (b"sep=;\n", "no rows"),
        (b",,\n,,\n", "no rows"),
        (random.Random(1).randbytes(5000), "not a table"),
        (b"%PDF-1.7\n1 0 obj\n", "not a table"),
        (b'<?xml version="1.0"?><jobs><cost>5</cost></jobs>', "not a table"),
        (b"cost\nn/a\nnone\n", "no usable numbers"),
        (b"cost\n-1\n-2\n", "2 negative"),
        (b"asset,note\nA,x\n", "usable numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        extract(read_table(data), Selection())


@pytest.mark.parametrize(
    "choices",
    [
        {"start_column": "a"},
        {"column": "a", "start_column": "a", "end_column": "b"},
        {"column": "a", "event_column": "a"},
        {"column": "a", "entry_column": "b", "asset_column": "c"},
        {"column": "a", "decimal": ";"},
        {"column": "a", "date_order": "week-first"},
        {"column": "line\nbreak " * 500},
    ],
)
def test_bad_selections_get_one_short_line(choices):
    with pytest.raises(InputError, match=r"\A.{20,200}\Z"):
        extract(read_table(b"a,b,c\n1,0,x\n"), Selection(**choices))


def test_jumbled_input_raises_nothing_but_input_errors():
    generator, answers = random.Random(2), 0
    pieces = [*'0123456789,,;;\t|"".:-/ \n\n\n\r$€(eh', "cost", "Total", "１", "1e308", "2024-01-05", "sep=", "\0"]
    for _ in range(150):
        text = "".join(generator.choices(pieces, k=generator.randrange(1, 40)))
        with contextlib.suppress(InputError):
            table = paste_table(text) if generator.random() < 0.3 else read_table(text.encode())
            reading = extract(table, Selection(column=generator.choice(table.columns)))
            assert len(reading.values) + len(reading.skipped.rows()) == table.row_count
            answers += 1
    assert answers > 30


def test_reading_does_not_import_pandas():
    script = (
        "import sys; from core.intake import *; "
        "extract(read_table(b'a,cost\\nx,$5\\ny,?\\n'), Selection(group_column='a', where=(('a', 'x'),))); "
        "sys.exit('pandas' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])


def test_a_frames_numbers_stay_numbers_among_text_and_its_bytes_are_text():
    frame = pd.DataFrame({"Cost": [1.234, Decimal("2.345"), "12,5"], "Van": [b"A", "Bé".encode(), b"B\xe9"]})
    table = open_table(frame)
    assert extract(table, Selection("cost", "Cost")).values.tolist() == [1.234, 2.345, 12.5]
    assert table.cells("Van") == ["A", "Bé", "Bé"]


def test_a_date_is_kept_as_written_and_a_duration_allows_for_its_zones():
    orders = b"Van,Date\nA,2024-01-01T00:30+01:00\nA,2024-06-30T23:30-05:00\nB,2024-02-01T08:00+01:00\n"
    reading = extract(read_table(orders), Selection("history", since="2024-01-01"))
    assert "3 repairs" in reading.summary and "from 2024-01-01 to 2024-06-30" in reading.summary
    night_of_the_change = b"Start,End\n2024-03-31T01:00+01:00,2024-03-31T04:00+02:00\n"
    spans = Selection("duration", start_column="Start", end_column="End")
    assert extract(read_table(night_of_the_change), spans).values.tolist() == [2]


def test_a_read_only_file_is_not_replaced(tmp_path):
    kept = tmp_path / "kept.csv"
    kept.write_text("before")
    kept.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_whole({tmp_path / "new.csv": b"after", kept: b"after"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.csv": "before"}
