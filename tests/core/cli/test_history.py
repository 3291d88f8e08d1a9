"""The summary of a history, through its command and its charts."""

import csv
import json

import numpy as np
import plotly.graph_objects as go
import pytest

from core import Units
from core.analysis.history_summary import HistorySummary
from core.charts.history import age_pictures, spending_grid, timeline
from core.cli import main
from core.samples.fleet import synthetic_fleet

YEARS = Units("$", "year")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    summary, folder = HistorySummary(synthetic_fleet(), YEARS), tmp_path_factory.mktemp("fleet")
    history, every = summary.history, np.arange(90)
    orders = zip(history.unit, summary.dates(history.unit, history.age), history.cost, strict=True)
    lines = (f"{history.names[unit]},{day},{cost}\n" for unit, day, cost in orders)
    (folder / "orders.csv").write_text("Vehicle,Date,Cost\n" + "".join(lines))
    gone = np.where(history.retired, summary.dates(every, history.end).astype(str), "")
    assets = zip(history.names, summary.dates(every, 0 * history.end), gone, strict=True)
    lines = (f"{name},{name.split()[0]},{bought},{sold}\n" for name, bought, sold in assets)
    (folder / "assets.csv").write_text("Vehicle,Class,In service,Sold\n" + "".join(lines))
    return [str(folder / "orders.csv"), "--assets", str(folder / "assets.csv"), "--time-unit=years"]


def answer(capsys, *flags):
    assert main(["history", *flags, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_command_recovers_the_fleet_behind_the_files(files, capsys, tmp_path):
    found = answer(capsys, *files, "--group=Class", f"--csv={tmp_path / 'units.csv'}")
    history, vans = synthetic_fleet().history, found["groups"]["Van"]
    assert (found["assets"], found["repairs"]) == (90, history.repairs)
    assert found["exposure"] == pytest.approx(history.exposure, rel=0.005)
    assert vans["power_law"] == pytest.approx({"shape": 1.6, "scale": 0.9}, rel=0.15)
    assert vans["cost_growth_interval"][0] < 0.08 < vans["cost_growth_interval"][1]
    assert "clearly get more frequent" in found["headline"] and "bills grow" in found["headline"]
    assert len(found["units"]) == np.count_nonzero(~history.retired)
    name, own = next(iter(vans["units"].items()))
    assert found["units"][name] == own | {"group": "Van"}
    assert [row["unit"] for row in csv.DictReader((tmp_path / "units.csv").open())] == list(found["units"])


def test_the_backtest_is_the_forecast_from_an_earlier_date(files, capsys):
    now = answer(capsys, *files, "--as-of=2025-12-31")
    then = answer(capsys, *files, "--as-of=2024-12-31")["units"]
    tested = [unit["expected_repairs"] for name, unit in then.items() if name in now["units"] and unit["age"] >= 1]
    assert now["backtest"]["forecast"] == pytest.approx(sum(tested), rel=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "Van,km\nA,500\nA,900\n",
        "Van,Date,Cost\nA,2024-01-01,0\nB,2024-01-01,0\nA,2024-06-01,0\n",
        "Van,km,event\nA,0,repair\nA,500,end\nB,800,end\n",
        "Van,km,Cost\n" + "".join(f"A,{1000 + step},{step}\n" for step in range(30)),
        "Van,km,Cost\n" + "A,5,1\n" * 12 + "B,5,2\n",
    ],
)
def test_scant_histories_get_an_answer(text, tmp_path, capsys):
    (tmp_path / "few.csv").write_text(text)
    found = answer(capsys, str(tmp_path / "few.csv"))
    assert "clearly get" not in found["headline"] or found["repairs"] == 30
    assert all(0 <= unit["expected_repairs"] < 1000 for unit in found["units"].values())
    assert main(["history", str(tmp_path / "few.csv")]) == 0


def test_a_horizon_must_be_positive(files, capsys):
    assert main(["history", *files, "--forecast=0"]) == 2
    assert "above 0" in capsys.readouterr().err


def test_spending_by_year_and_the_usual_for_each_age_add_up():
    summary = HistorySummary(synthetic_fleet(), YEARS)
    years, sums = summary.by_period(np.arange(90))
    assert years.tolist() == list(range(2020, 2026))
    assert np.nansum(sums, axis=1) == pytest.approx(summary.unit_forecasts.spend)
    assert summary.unit_forecasts.usual.sum() == pytest.approx(summary.unit_forecasts.spend.sum(), rel=0.02)


@pytest.mark.parametrize("units", [YEARS, Units("$", "km")])
def test_the_pictures_are_valid_and_the_curves_pass_through_the_records(units):
    summary = HistorySummary(synthetic_fleet(), units).groups["Truck"]
    pictures = [*age_pictures(summary), timeline(summary), spending_grid(summary, summary.costliest)]
    checked = [go.Figure(picture.figure) for picture in pictures]
    assert len(checked) == 4
    for picture in pictures[:2]:
        records, fitted = go.Figure(picture.figure).data
        assert np.median(np.interp(records.x, fitted.x, fitted.y) / records.y) == pytest.approx(1, abs=0.1)
