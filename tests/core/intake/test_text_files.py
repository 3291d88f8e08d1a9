"""Encodings, separators and layouts of delimited text."""

import codecs

import pytest

from core.errors import InputError
from core.intake import AmbiguityError, Selection, extract, read_table
from core.intake.files import delimited


def read(text, **choices):
    return extract(read_table(text.encode()), Selection(**choices))


@pytest.mark.parametrize(
    ("encoding", "mark", "heading", "cell"),
    [
        ("utf-8", b"", "Coût", "1200 €"),
        ("utf-8", codecs.BOM_UTF8, "Coût", "1200 €"),
        ("utf-16-le", codecs.BOM_UTF16_LE, "修理費", "1200円"),
        ("utf-16-be", codecs.BOM_UTF16_BE, "Coût", "1200"),
        ("utf-16-le", b"", "Coût", "1200"),
        ("utf-16-be", b"", "Coût", "1200"),
        ("utf-32-le", codecs.BOM_UTF32_LE, "Coût", "1200"),
        ("cp1252", b"", "Réparation", "1200"),
        ("cp1252", b"", "Größe", "1200 €"),
        ("cp1252", b"", "Cost", "£1200"),
        ("cp1252", b"", "Cost", "1\xa0200\xa0€"),
        ("cp932", b"", "修理費", "1200"),
        ("cp932", b"", "費用", "１２００"),
        ("cp932", b"", "コスト", "\\1200"),
        ("cp932", b"", "金額", "1200"),
        ("cp932", b"", "値", "1200"),
        ("cp932", b"", "ｺｽﾄ", "1200"),
        ("cp1252", b"", "Öl–Ü “É”", "1200 €"),
        ("cp932", b"", "Cost", "1200円"),
        ("cp1251", b"", "Стоимость ремонта", "1200"),
    ],
)
def test_encodings(encoding, mark, heading, cell):
    table = read_table(mark + f"{heading}\tid\n{cell}\ta\n35\tb\n".encode(encoding))
    assert table.columns == (heading, "id")
    assert extract(table, Selection(column=heading)).values.tolist() == [1200, 35]


def test_a_stray_byte_does_not_spoil_utf8():
    table = read_table("Coût,lieu\n5 €,Orléans\n6 €,".encode() + b"S\xe8te\n")
    assert table.columns == ("Coût", "lieu")
    assert table.cells("lieu") == ["Orléans", "Sète"]


def test_a_chosen_encoding_is_used_and_checked():
    data = "Część,cost\na,1\n".encode("cp1250")
    assert read_table(data, encoding="cp1250").columns[0] == "Część"
    for wrong in ("utf-8", "no-such", "hex"):
        with pytest.raises(AmbiguityError) as caught:
            read_table(data, encoding=wrong)
        assert caught.value.option == "encoding"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", ", "   "])
def test_separators_and_line_ends(separator, end):
    rows = [("asset", "cost"), ("A", "12.5"), ("B", "n/a"), ("C", "40")]
    reading = read(end.join(separator.join(row) for row in rows))
    assert reading.values.tolist() == [12.5, 40]
    assert reading.skipped.rows() == [(3, "not a number", "n/a")]


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nasset;cost\nA;1,5\nB;2,5\n",
        "cost\n1,5\n2,5\n",
        'cost\n"1,5"\n"2,5"\n',
        "Repair costs\n\ncost\n1,5\n2,5\n",
        "Repair costs\ncost\n1,5\n2,5\n",
        "Repairs, plant 2\n\ncost\n1,5\n2,5\n",
        "Repairs, 2024\nSite, North\nasset;cost\nA;1,5\nB;2,5\n",
        "Report\nExported on,2024-01-05\nRows,2\nSite,North\n\nasset,cost\nA,1.5\nB,2.5\n",
        "Site:,North\nasset,cost\nA,1.5\nB,2.5\n",
        "Exported on,2024-01-05\nasset,cost\nA,1.5\nB,2.5\n",
        "Plant,Unnamed: 1,Unnamed: 2\n,,\nunit,type,cost\nA,x,1.5\nB,y,2.5\n",
        "Who,Money\nasset,cost\nA,1.5\nB,2.5\n",
        "# made by a logger, version 2\n# second, remark\ncost\n1.5\n2.5\n",
        "asset,cost\n,USD\nA,1.5\nB,2.5\n",
        "asset,cost\nA,awaiting invoice\nB,1.5\nC,2.5\n",
        "cost\nn/a\n1.5\n2.5\n",
        "cost\nbroken\n1.5\n2.5\n",
        "\n\n,asset,,cost,\n,A,,1.5,\n,,,,\n,B,,2.5,\n,,,,\n",
        "asset,cost\nA,1.5,\nB,2.5,\n",
        " asset , COST \n A , 1.5 \n B ,\xa02.5\n",
        'note, cost\n"a, b", 1.5\nc, "2.5"\n',
        'asset, note, cost\nA, "a, b", 1.5\nB, c, 2.5\n',
        "note,cost\nx;y;z,1.5\nu;v;w,2.5\n",
        "note;cost\nx, y, z;1,5\nu, v, w;2,5\n",
        'note\tcost\n"12 pipe\t1.5\nbent 6"\t2.5\n',
        'note,cost\n"never closed,1.5\nplain,2.5\n',
        'note,cost\n6" pipe,1.5\n8" pipe,2.5\n',
        "cost,note,more\n1.5\n2.5,a\n",
        "cost,note\n1.5,seal, belt\n2.5,oil\n",
        "cost\n1,5\n1,2,3\n2,5\n",
        "id,cost\n#,$\n1,1.5\n2,2.5\n",
        "Site,Plant A\nUnit,Cost\nA,1.5\nB,2.5\n",
        ",cost\n0,1.5\n1,2.5\n",
        "cost,2023,2024\n1.5,3,4\n2.5,5,6\n",
        "| asset | cost |\n|---|---|\n| A | 1.5 |\n| B | 2.5 |\n",
        "```\nasset,cost\nA,1.5\nB,2.5\n```\n",
    ],
)
def test_layouts(text):
    assert read(text, column="Cost").values.tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,5\n2,5\n", [1.5, 2.5]),
        ("1,5\n3\n2,25\n", [1.5, 3, 2.25]),
        ("$1,234.50\n$20.00\n", [1234.5, 20]),
        ("1 234,5\n2 000\n", [1234.5, 2000]),
        ("7\nbroken\n9\n", [7, 9]),
        ("n/a\n7\n9\n", [7, 9]),
        ("A,7.5\nB,9\n", [7.5, 9]),
        ("Pump,2000\nFan,350\n", [2000, 350]),
        ("My repairs\nA;7,5\nB;9\n", [7.5, 9]),
        ("Cost, EUR\n1,5\n2,5\n", [1.5, 2.5]),
        ("Cost, in dollars\n12\n13\n", [12, 13]),
        ("Repair time\n2h 30m\n1h 15m\n", [2.5, 1.25]),
        ("12", [12]),
    ],
)
def test_files_without_a_header_or_with_one_column(text, values):
    assert read(text).values.tolist() == values


def test_two_columns_of_integers_are_not_decimals():
    assert read("hours,event\n450,1\n459,0\n").values.tolist() == [450, 459]
    assert read("hours,event\n450\n459,0\n").values.tolist() == [450, 459]
    assert read_table(b"450,1\n459,0\n", decimal=".").columns == ("Column 1", "Column 2")
    assert "one number" in read_table(b"450,1\n459,0\n").notes[0]


@pytest.mark.parametrize("units", [",mins,", "-,[mins],-", "Units,mins,"])
def test_units_row(units):
    reading = read(f"asset,downtime,note\n{units}\nA,30,x\nB,45,y\n")
    assert (reading.values.tolist(), reading.unit, len(reading.skipped)) == ([30, 45], "mins", 0)


def test_column_names_are_unique_and_match_loosely():
    table = read_table(b"Cost,cost,,Cost (2),Lead  time,empty,\n1,2,3,4,5,,\n")
    assert table.columns == ("Cost", "cost (3)", "Column 3", "Cost (2)", "Lead time", "empty")
    assert table.resolve(" LEAD_TIME") == "Lead time"
    with pytest.raises(InputError, match=r'no column "price".*"Lead time"'):
        table.resolve("price")


def test_a_row_with_too_many_cells_is_not_trusted():
    reading = read("asset,cost\nA,5\nB,1,234.50\nC,7\n")
    assert reading.values.tolist() == [5, 7]
    assert reading.skipped.rows()[0][:2] == (3, "more cells than the header")


@pytest.mark.parametrize("block_bytes", [1, 7, 30, 1 << 20])
def test_line_numbers_count_titles_blanks_and_breaks_in_cells(monkeypatch, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    reading = read('\nsep=,\nTitle\n\nnote,cost\n"a\r\nb, ""c""\nd",1\nx,?\n\n"e\nf",-2\ny,3\nz\n\n\n')
    assert reading.values.tolist() == [1, 3]
    assert [row[:2] for row in reading.skipped.rows()] == [
        (9, "not a number"),
        (10, "blank"),
        (11, "negative"),
        (14, "blank"),
    ]


def test_what_a_table_shows():
    table = read_table(b"type,cost\nPM, 1\ncm,2\n pm ,3\n,4\n", "jobs.CSV")
    assert (table.name, table.row_count, table.sheets, table.sheet) == ("jobs.CSV", 4, (), None)
    assert table.distinct("TYPE") == ("PM", "cm", "(blank)")
    assert table.distinct("type", most=1) == ("PM",)
    assert table.preview(2).to_dict("index") == {2: {"type": "PM", "cost": "1"}, 3: {"type": "cm", "cost": "2"}}
