import csv
import json
import shlex

import pytest

from core.cli import main

SHOP = "--mean-life 60 --repair-time 20 --abandon-time 2 --lead-time 5 --order-cost 1500 --downtime-cost 20"
AGE = "--preventive-cost 1 --failure-cost 5"
LOOK = "--horizon 100 --inspection-cost 2 --downtime-cost 1 --replacement-cost 0"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    costs = (50, 80, 120, 150, 400, 900, 2600, 9000)
    (tmp_path / "costs.csv").write_text(
        "Kind,Cost\n" + "".join(f"{'AB'[row % 2]},${cost}\n" for row, cost in enumerate(costs)) + "A,unknown\n"
    )
    (tmp_path / "history.csv").write_text(
        "asset,age\n" + "".join(f"{asset},{age + asset / 3}\n" for asset in range(4) for age in (5, 8, 10, 11))
    )


@pytest.fixture
def ask(capsys):
    def run(command):
        assert main([*shlex.split(command), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
        assert main(shlex.split(command)) == 0
        assert all(note in capsys.readouterr().out for note in answer["notes"][:1])
        capsys.readouterr()
        return answer

    return run


def test_a_file_gives_a_limit_and_an_account(ask):
    answer = ask(f"cost-limit costs.csv {SHOP} --present-limit 0")
    assert (answer["limit"], answer["p"], answer["cost"]) == (400, 0.625, pytest.approx(1115 / 75.125))
    assert answer["present_cost"] == pytest.approx(1640 / 67)
    assert answer["headline"].startswith(f"Repair up to ${answer['advised']['policy']['limit']:.0f}")
    assert "Skipped 1 row" in " ".join(answer["notes"])


def test_a_present_policy_past_censored_data_does_not_cost_the_answer(ask, tmp_path):
    (tmp_path / "lives.csv").write_text("age,failed\n5,1\n8,1\n9,0\n")
    answer = ask(f"age-replacement lives.csv --column age --event-column failed {AGE} --present-limit 20")
    assert (answer["limit"], answer["present_cost"]) == (5, None)
    assert "cannot be costed" in answer["notes"][-1]


def test_what_is_infinite_is_null(ask):
    answer = ask(f"cost-limit --law weibull:shape=2,scale=400 {SHOP} --quoted --order-cost 1e9")
    assert answer["limit"] is answer["points"]["Z"] is None
    assert answer["points"]["M"] == [1, 1]


def test_data_lists_what_it_skipped(ask):
    answer = ask("data costs.csv --where kind=A")
    assert (answer["column"], answer["count"], answer["sum"], answer["zeros"]) == ("Cost", 4, 3170, 0)
    assert answer["skipped"] == [{"line": 10, "reason": "not a number", "text": "unknown"}]


def test_a_repair_history_is_fitted_with_late_entry_and_feeds_a_model(ask):
    fitted = ask("fit history.csv --column age --asset-column asset")["fits"]["weibull"]["parameters"]
    answer = ask("limit-by-age history.csv --column age --asset-column asset --replacement-cost 5000 --costs costs.csv")
    assert answer["law"]["parameters"] == fitted
    assert fitted["scale"] < 8  # as first failures these ages would give about 10
    assert answer["schedule"][0] == [0, 5000]
    assert "Repair costs: Skipped 1 row" in " ".join(answer["notes"])


def test_groups_with_their_own_parameters_are_saved_and_run_again(ask, tmp_path):
    (tmp_path / "own.csv").write_text("kind,order_cost\nB,90000\n")
    answer = ask(
        f"cost-limit costs.csv {SHOP} --group kind --group-parameters own.csv --intervals --save s.json --csv t.csv"
    )
    assert (answer["groups"]["A"]["limit"], answer["groups"]["B"]["limit"]) == (400, None)
    assert answer["expected_cost"] > answer["cost"] and answer["limit_interval"][0] <= 400
    assert ask("run s.json --intervals") == answer
    assert [row["group"] for row in csv.DictReader((tmp_path / "t.csv").open())] == ["A", "B"]


def test_a_schedule_becomes_a_calendar(ask, tmp_path):
    ask(
        f"inspection --law weibull:shape=2,scale=112.84 {LOOK} --method periodic --time-unit days --start-date "
        "2030-01-01 --ics a.ics --csv a.csv"
    )
    calendar = (tmp_path / "a.ics").read_bytes()
    assert calendar.count(b"BEGIN:VEVENT\r\n") == 4 and b"DTSTART;VALUE=DATE:20300126\r\n" in calendar
    assert (tmp_path / "a.csv").read_text().splitlines()[-1] == "4,100.0,25.0,2030-04-11"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("cost-limit costs.csv", "required"),
        (f"cost-limit {SHOP}", "either a file or --law"),
        (f"cost-limit missing.csv {SHOP}", "missing.csv"),
        (f"cost-limit costs.csv {SHOP} --lead-time nan", "Lead time must be a finite number"),
        (f"cost-limit costs.csv {SHOP} --column Price", "no column"),
        (f"cost-limit costs.csv {SHOP} --where Kind", "COLUMN=VALUE"),
        (f"cost-limit costs.csv {SHOP} --csv costs.csv", "would overwrite"),
        (f"cost-limit costs.csv {SHOP} --save kept.json --csv nowhere/t.csv", "Cannot write"),
        (f"age-replacement costs.csv {AGE} --column cost --estimator spline", "takes the estimators"),
        (f"age-replacement --law weibull:shape=x {AGE}", "KEY=NUMBER"),
        (f"age-replacement --law exponential:mean=1 {AGE} --group a", "applies to a file"),
        ("limit-by-age --law weibull:shape=2,scale=1 --replacement-cost 9 --level 1:0.5", "sum to 1"),
        (f"inspection --law exponential:mean=50 {LOOK} --ics a.ics", "--start-date"),
        ("run costs.csv", "not valid JSON"),
        ("--port 0", "port must be"),
    ],
)
def test_bad_input_gets_one_line_status_two_and_no_files(command, cause, capsys, tmp_path):
    assert main(shlex.split(command)) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["costs.csv", "history.csv"]


def test_each_fit_has_its_percentiles_with_bounds(ask, tmp_path):
    (tmp_path / "lives.csv").write_text("hours\n31\n52\n60\n68\n75\n84\n99\n121\n")
    fits = ask(f"fit {tmp_path / 'lives.csv'}")["fits"]
    assert fits["exponential"]["percentiles"]["50"][0] == pytest.approx(73.75 * 0.693147)
    for fit in fits.values():
        assert list(fit["percentiles"]) == ["1", "10", "50"]
        assert all(low < estimate < high for estimate, low, high in fit["percentiles"].values())
