"""`run --data`: a saved scenario on next month's export."""

import csv
import json
import shlex
from pathlib import Path

import openpyxl
import pytest

from core.cli import main
from core.scenario.file import load_scenario

TESTS = Path(__file__).parents[2]
ORDERS = (TESTS / "released" / "van_orders.csv").read_text("utf-8").splitlines(keepends=True)
REGISTER = (TESTS / "released" / "van_register.csv").read_text("utf-8").splitlines()
READING = "--assets vans.csv --where Type=Breakdown --drop-zeros --time-unit years"
PLAN = f"fleet-plan {READING} --replacement-cost 40000 --lead-time 0.2 --downtime-cost 30000"
BY_CLASS = f"{PLAN} --group Depot --group-parameters prices.csv"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    depots = ["Depot", *(("North", "North", "South")[row % 3] for row in range(len(REGISTER) - 1))]
    write("vans.csv", (f"{line};{depot}\n" for line, depot in zip(REGISTER, depots, strict=True)))
    write("prices.csv", "Depot,replacement_cost\nNorth,55000\n")
    write("old.csv", ORDERS[:-60])
    write("new.csv", ORDERS)


def write(name, lines):
    Path(name).write_text("".join(lines), "utf-8")


@pytest.fixture
def ask(capsys):
    def run(command):
        status, printed = main([*shlex.split(command), "--json"]), capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def without(answer, *keys):
    if not isinstance(answer, dict):
        return answer
    return {key: without(value, *keys) for key, value in answer.items() if key not in keys}


@pytest.mark.parametrize(
    "command",
    [
        f"{PLAN} --unit V07 --quote 9000",
        f"{BY_CLASS} --since 2022-03-01 --inflation 0.03",
        f"limit-by-age {READING} --date-column Date --replacement-cost 40000",
        f"cost-limit {READING} --date-column Date --repair-time 0 --abandon-time 0 --lead-time 0.1 "
        "--order-cost 9000 --downtime-cost 0",
    ],
)
def test_a_newer_export_gives_the_plan_of_a_fresh_command(command, ask):
    before, fresh = ask(f"{command} old.csv --as-of 2025-09-30 --save plan.json"), ask(f"{command} new.csv")
    Path("vans.csv").unlink()
    again = ask("run plan.json --data new.csv --save next.json")
    assert without(again, "notes", "changes") == without(fresh, "notes") != without(before, "notes")
    assert again["changes"]["budget"] == {"before": before.get("budget", []), "after": fresh.get("budget", [])}
    assert ask("run next.json --data new.csv")["changes"]["units"] == {}


def test_the_changes_are_the_units_that_came_went_or_moved(ask, capsys):
    before = ask(f"{PLAN} old.csv --unit V07 --quote 9000 --save plan.json")["units"]
    rows = [f"{line};{'15.12.2025' if line.startswith('V07') else ''}\n" for line in REGISTER[1:]]
    write("later.csv", ["Vehicle;In service;Retired\n", *rows, "V99;01.11.2025;\n"])
    command = "run plan.json --data new.csv --assets later.csv --as-of 2026-01-31"
    answer = ask(command)
    after, changed = answer["units"], answer["changes"]["units"]
    both = before.keys() & after.keys()
    moved = {name for name in both if abs(after[name]["limit"] / before[name]["limit"] - 1) >= 0.1}
    turned = {name for name in both if after[name]["action"] != before[name]["action"]}
    assert moved and both - moved - turned and answer["advice"] is None
    assert changed == {
        name: {"before": before.get(name), "after": after.get(name)} for name in {"V07", "V99", *moved, *turned}
    }
    assert main(shlex.split(command)) == 0
    assert "1 new, 1 gone" in capsys.readouterr().out.splitlines()[0]


@pytest.mark.parametrize("column", ["Cost", "Type", "Vehicle"])
def test_a_column_that_has_gone_is_named_even_if_it_was_guessed(column, ask):
    ask(f"{PLAN} old.csv --save plan.json")
    write("new.csv", (line.replace(column, "Other") for line in ORDERS))
    assert f'no column "{column}"' in ask("run plan.json --data new.csv")


def test_a_workbook_keeps_its_register_though_its_sheet_is_renamed(ask):
    for name, sheets in {
        "old.xlsx": {"Cover": ["Vans"], "June": ORDERS[1:-60], "Vans": REGISTER},
        "new.xlsx": {"July": ORDERS[1:]},
    }.items():
        book = openpyxl.Workbook(write_only=True)
        for title, lines in sheets.items():
            sheet = book.create_sheet(title)
            for row in csv.reader(lines, delimiter=";"):
                sheet.append(row)
        book.save(name)
    ask(f"{PLAN} old.xlsx --sheet June --assets old.xlsx --save plan.json")
    write("vans.csv", (f"{line}\n" for line in REGISTER))  # as in the workbook, with no depots
    assert ask("run plan.json --data new.xlsx")["units"] == ask(f"{PLAN} new.csv")["units"]


def test_an_older_scenario_says_what_it_cannot_carry_over(ask):
    ask(f"{PLAN} old.csv --save plan.json")
    write(
        "plan.json",
        json.dumps(without(json.loads(Path("plan.json").read_bytes()), "reading", "weight") | {"version": 2}),
    )
    notes = " ".join(ask("run plan.json --data new.csv")["notes"])
    assert 'Not carried over: its choice of columns, its filter (Type is "Breakdown"), any asset register.' in notes


def test_flags_that_cannot_apply_are_refused(ask):
    ask("age-replacement --law weibull:shape=2,scale=1 --preventive-cost 1 --failure-cost 5 --save law.json")
    assert "takes no --data" in ask("run law.json --data new.csv")
    assert "need --data" in ask("run law.json --as-of 2026-01-01")


def test_prices_by_class_reach_the_workbook_and_the_report(ask):
    ask(f"{BY_CLASS} new.csv --xlsx plan.xlsx --report plan.html")
    assert ("Price of a new unit: North", "€55,000") in openpyxl.load_workbook("plan.xlsx")["Basis"].values
    report = Path("plan.html").read_text("utf-8")
    assert "For the largest class, North" in report
    assert "unless the price of a new unit is under €35,300 or over €85,900" in report  # around its own €55,000


def test_a_scenario_with_prices_by_class_is_studied_on_its_largest_class(ask):
    ask(f"{BY_CLASS} new.csv --save plan.json")
    ask(f"{PLAN} --group Depot new.csv --save alike.json")
    priced, alike = (load_scenario(Path(name).read_bytes()) for name in ("plan.json", "alike.json"))
    assert priced.studied.model.replacement_cost == 55_000 and "North" in priced.scope
    assert alike.studied is alike and alike.scope is None
