"""Where the money and the time go, through the `history` command, against sums made with pandas."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core.cli import main

PARTS = {"Engine": "engine will not start", "Hydraulics": "L/H bucket CYL leaks", "<b>=Tracks": "replace track pin"}


@pytest.fixture(scope="module")
def orders():
    random, count = np.random.default_rng(1), 400
    down = pd.Timestamp("2022-01-01") + pd.to_timedelta(np.sort(random.choice(1000, count, replace=False)), "D")
    system = random.choice(list(PARTS), count)
    return pd.DataFrame(
        {
            "Machine": [f"M{number}" for number in random.choice(12, count, p=[0.34] + [0.06] * 11)],
            "Down": down,
            "Back": down + pd.to_timedelta(random.integers(1, 20, count), "h"),
            "System": system,
            "Description": [f"{PARTS[name]} at {hours} h" for hours, name in enumerate(system)],
            "Job": random.choice(["Breakdown", "Overhaul"], count, p=[0.8, 0.2]),
            "Cost": (random.uniform(100, 300, count) * np.where(system == "Hydraulics", 5, 1)).round(2),
        }
    )


@pytest.fixture
def history(orders, tmp_path, capsys):
    def run(*flags, table=orders):
        table.to_csv(tmp_path / "orders.csv", index=False)
        command = ["history", str(tmp_path / "orders.csv"), "--date-column=Down", "--end-column=Back", *flags]
        assert main(command) == 0 and capsys.readouterr().out
        assert main([*command, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def days_down(jobs):
    return (jobs.Back - jobs.Down).sum() / pd.Timedelta(days=1)


def test_the_headline_names_the_unit_and_the_part_and_no_age(history):
    headline = history()["headline"]
    assert headline.startswith("M0 takes") and "“Hydraulics” takes 7" in headline and "age" not in headline


@pytest.mark.parametrize("column", ["System", "Description"])
def test_the_headline_says_when_one_job_makes_much_of_a_part(history, orders, column):
    hydraulics = orders.index[orders.System == "Hydraulics"]
    accident = orders.copy()
    accident.loc[hydraulics[0], "Cost"] = orders.Cost[hydraulics[1:]].sum()
    assert "(50% of that in one job)" in history(f"--breakdown={column}", table=accident)["headline"]
    assert "one job" not in history(f"--breakdown={column}")["headline"]


def test_a_breakdown_by_values_and_by_words(history, orders):
    by_value, by_word = (history(f"--breakdown={column}")["breakdown"] for column in ("system", "Description"))
    for (name, jobs), word in zip(orders.groupby("System"), ("pin", "engine", "cyl"), strict=True):
        expected = {"repairs": len(jobs), "spend": jobs.Cost.sum(), "downtime": days_down(jobs)}
        assert by_value[name] == pytest.approx(expected) and by_word[word] == pytest.approx(expected)
    assert set(by_word) == {"engine", "start", "bucket", "cyl", "leaks", "track", "pin"}


def test_planned_jobs_cost_money_and_time_but_are_no_repairs(history, orders):
    every, found = history(), history("--kind-column=Job", "--planned-value=Overhaul", "--breakdown=Job")
    overhauls = orders[orders.Job == "Overhaul"]
    assert (found["planned"], found["repairs"]) == (len(overhauls), len(orders) - len(overhauls))
    assert found["breakdown"]["Overhaul"] == pytest.approx(
        {"repairs": 0, "planned": len(overhauls), "spend": overhauls.Cost.sum(), "downtime": days_down(overhauls)}
    )
    assert found["availability"] == pytest.approx(every["availability"])
    assert found["next_period"]["spend"] == pytest.approx(every["next_period"]["spend"])
    assert found["next_period"]["repairs"][0] == pytest.approx(0.8 * every["next_period"]["repairs"][0], rel=0.1)
    assert found["units"]["M0"]["spend"] == pytest.approx(orders.Cost[orders.Machine == "M0"].sum())


def test_repeats_and_the_forecasts_range(history, orders):
    found = history("--repeat-within=3")
    gaps = orders.groupby("Machine").Down.diff()
    assert found["repeat_share"] == pytest.approx((gaps <= pd.Timedelta(days=3)).mean())
    for name in ("repairs", "spend"):
        mean, low, high = found["next_period"][name]
        assert low < mean < high
        assert mean == pytest.approx(sum(unit[f"expected_{name}"] for unit in found["units"].values()))
    for score in (found["backtest"], found["backtest"]["spend"]):
        assert score["interval"][0] < score["forecast"] < score["interval"][1]


def test_each_unit_counts_once_where_some_groups_are_too_small_for_their_own_forecast(history, orders):
    depot = orders.Machine.map({"M0": "North", "M1": "North", "M2": "Tiny"}).fillna("South")
    found = history("--group=Depot", "--breakdown=System", table=orders.assign(Depot=depot))
    expected = sum(unit["expected_repairs"] for unit in found["units"].values())
    assert found["groups"]["Tiny"]["repairs"] < 30 and found["next_period"]["repairs"][0] == pytest.approx(expected)
    tiny = found["groups"]["Tiny"]["breakdown"]
    assert sum(part["spend"] for part in tiny.values()) == pytest.approx(orders.Cost[depot == "Tiny"].sum())


def test_without_bills_the_headline_names_the_units_that_lose_most_time(history, orders):
    assert history(table=orders.drop(columns="Cost"))["headline"].startswith("M0, ")


def test_a_few_weeks_are_too_short_for_a_trend(history, orders):
    weeks = orders.head(20).assign(Down=pd.date_range("2022-01-01", periods=20), Back=pd.Timestamp("2022-01-21"))
    assert "too short" in history(table=weeks)["headline"]


def test_the_report_and_the_workbook_keep_text_as_text(history, orders, tmp_path):
    history(f"--report={tmp_path / 'report.html'}", f"--xlsx={tmp_path / 'book.xlsx'}")
    report = (tmp_path / "report.html").read_text("utf-8").partition("<body>")[2]
    assert "jack-knife" in report and "&lt;b&gt;=Tracks" in report and "<b>=Tracks" not in report
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert book.sheetnames == ["Result", "Breakdown", "Dearest jobs", "Longest jobs", "Downtime", "Backtest", "Basis"]
    assert [row[0].value for row in book["Breakdown"]][:2] == ["System", "Hydraulics"]
    assert book["Dearest jobs"]["C2"].value == round(orders.Cost.max())
