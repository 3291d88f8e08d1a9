import dataclasses
import json
import math
from datetime import date

import numpy as np
import pytest
from scipy import special, stats

from core import AgeReplacement, BlockReplacement, InputError, Units, estimate
from core.cli import main
from core.data.history import History
from core.laws import Exponential, Gamma, Lognormal, Sample, Weibull
from core.models.shared.simulation import draw
from core.models.shared.spares import DUE

AGE = AgeReplacement(preventive_cost=1, failure_cost=5)
BLOCK = BlockReplacement(preventive_cost=1, failure_cost=5)
REPAIRED = BlockReplacement(preventive_cost=2, failure_cost=1, minimal_repair=True)


def with_fleet(law, ages, counts=None):
    return dataclasses.replace(law, sample=Sample(ages, event=np.zeros(len(ages)), count=counts))


def acted_out(result, ages, time, runs=6000):
    """Failures and planned replacements of each run, with every unit followed from event to event."""
    random, source, (setting,) = np.random.default_rng(3), result.source, result.policy.values()
    by_age, repaired = "limit" in result.policy, getattr(result.model, "minimal_repair", False)
    age, clock = np.tile(np.array(ages, dtype=float), runs), np.zeros(runs * len(ages))
    failures, planned = np.zeros(len(age)), np.zeros(len(age))
    while (clock <= time).any():
        due_in = np.maximum(setting - age, 0) if by_age else planned * setting + max(setting - max(ages), 0) - clock
        life = draw(source, random, len(age))
        if repaired:
            life = source.age_at(source.cumulative_hazard(age) + random.exponential(size=len(age)))
        while (short := (life <= age) & (age > 0) & (due_in > 0)).any():
            life[short] = draw(source, random, short.sum())
        fails = (life - age < due_in) & (due_in > 0)
        clock = clock + np.where(fails, life - age, due_in)
        failures += fails & (clock <= time)
        planned += ~fails & (clock <= time)
        age = np.where(fails & repaired, life, 0)
    return failures.reshape(runs, -1).sum(axis=1), planned.reshape(runs, -1).sum(axis=1)


RUNNING = [0.1, 0.3, 0.3, 0.45, 0.9]
DATA = Sample([0, 0.21, 0.52, 0.77, 0.83, 1.1, 1.4, 1.9, *RUNNING], event=[1] * 8 + [0] * 5)


@pytest.mark.parametrize(
    ("model", "source", "time"),
    [
        (AGE, with_fleet(Weibull(2.5, 1), RUNNING), 1.73),
        (AGE, with_fleet(Weibull(0.6, 1), RUNNING), 1.73),
        (AGE, with_fleet(Lognormal(0, 0.4), RUNNING), 0.33),
        (AGE, DATA, 2.345),
        (AGE, estimate(DATA, "smooth"), 2.345),
        (BLOCK, with_fleet(Weibull(2.5, 1), RUNNING), 1.73),
        (BLOCK, with_fleet(Weibull(2.5, 3), RUNNING), 3.7),
        (BLOCK, with_fleet(Gamma(6, 0.2), RUNNING), 0.33),
        (REPAIRED, with_fleet(Weibull(1.5, 1.5), RUNNING), 0.8),
        (dataclasses.replace(REPAIRED, preventive_cost=0.3), with_fleet(Weibull(2, 1.5), RUNNING), 2),
    ],
)
def test_a_forecast_agrees_with_acting_it_out(model, source, time):
    result = model.solve(source)
    found, (failures, planned) = result.forecast(time), acted_out(result, RUNNING, time)
    for expected, counts in ((found.failures, failures), (found.planned, planned)):
        assert expected == pytest.approx(counts.mean(), abs=4 * counts.std() / math.sqrt(len(counts)) + 1e-9)
    total = failures + planned
    assert np.mean(total <= found.stock) > 0.94 and np.mean(total < found.stock) < 0.96
    assert sum(found.periods["failures"]) == pytest.approx(found.failures)


@pytest.mark.parametrize("size", [1, 30, 150, 5000, 10**9])
@pytest.mark.parametrize("time", [0.01, 365, 8000])
def test_a_constant_hazard_gives_a_poisson_count(size, time):
    found, mean = AGE.solve(Exponential(500)).forecast(time, size), size * time / 500
    assert (found.failures, found.planned) == (pytest.approx(mean, rel=3e-4), 0)
    assert found.stock == pytest.approx(stats.poisson.ppf(0.95, mean), rel=3e-4)


def test_running_to_failure_gives_the_gamma_laws_renewal_function():
    result = AgeReplacement(preventive_cost=1, failure_cost=1).solve(Gamma(3, 1))
    assert result.forecast(10).failures == pytest.approx(special.gammainc(3 * np.arange(1, 40), 10).sum(), rel=2e-4)


def test_a_replacement_on_the_last_day_counts():
    for result in (AGE.solve(Sample([0.1] * 4)), dataclasses.replace(BLOCK.solve(Weibull(50, 1)), interval=0.1)):
        found = [result.forecast(time, 7) for time in (0.0999, 0.1, 0.2999, 0.3)]
        assert [each.stock for each in found] == [0, 7, 14, 21]
        assert [each.planned for each in found] == pytest.approx([0, 7, 14, 21])


def test_counts_order_and_unit_change_nothing():
    counted = AGE.solve(with_fleet(Weibull(2.5, 1), [0.9, 0.2], [2, 3])).forecast(1.5)
    listed = AGE.solve(with_fleet(Weibull(2.5, 1e6), [2e5, 9e5, 2e5, 2e5, 9e5])).forecast(1.5e6)
    assert (listed.failures, listed.planned) == pytest.approx((counted.failures, counted.planned))
    assert listed.stock == counted.stock
    assert counted.due == {"age": [0.9, 0.2], "count": [2, 3], "due_in": [0, pytest.approx(0.29304696)]}


def test_pooling_many_ages_loses_next_to_nothing():
    ages = np.random.default_rng(0).exponential(0.3, 1200)
    whole, *parts = (
        AGE.solve(with_fleet(Weibull(2.5, 1), some)).forecast(0.7) for some in (ages, *ages.reshape(3, -1))
    )
    assert whole.failures == pytest.approx(sum(part.failures for part in parts), rel=1e-4)
    assert whole.planned == pytest.approx(sum(part.planned for part in parts), rel=1e-4)


def test_a_historys_fleet_is_the_units_in_service_since_their_last_repair():
    repairs = {"unit": [0, 0, 0, 1, 1, 2], "age": [100, 210, 330, 90, 190, 105]}
    days = {"as_of": date(2024, 12, 31), "units_per_year": 365.25}
    history = History(names=("A", "B", "C"), start=[0] * 3, end=[350, 250, 150], retired=[0, 0, 1], **repairs, **days)
    due = AGE.solve(history.sample("gaps")).forecast(365).due
    assert (due["unit"], due["age"], due["due_in"]) == (["B", "A"], [60, 20], [30, 70])
    assert due["due_date"] == [date(2025, 1, 30), date(2025, 3, 11)]
    assert REPAIRED.solve(history.sample("ages")).forecast(365).fleet.ages.tolist() == [350, 250]


@pytest.mark.parametrize(
    ("time", "unit", "count", "last"),
    [
        (366, "days", 12, "Month 12"),
        (10, "years", 10, "Year 10"),
        (2, "years", 8, "Quarter 8"),
        (1700, "km", 9, "1,600 to 1,700 km"),
    ],
)
def test_periods_are_round(time, unit, count, last):
    periods = AGE.solve(Weibull(2.5, 1000)).forecast(time, units=Units(time=unit)).periods
    assert (len(periods["period"]), periods["period"][-1], periods["end"][-1]) == (count, last, time)


@pytest.mark.parametrize("model", [AGE, BLOCK, REPAIRED])
@pytest.mark.parametrize(
    ("time", "size", "cause"), [(1e9, 1, "shorter time"), (1, 2.5, "whole number"), (0, 1, "above 0")]
)
def test_a_forecast_that_makes_no_sense_is_refused(model, time, size, cause):
    with pytest.raises(InputError, match=cause):
        model.solve(Weibull(2.5, 1)).forecast(time, size)


def test_each_group_has_a_forecast_of_its_own_units(tmp_path, capsys):
    rows = [f"{kind},{age},{int(age > 3)}" for kind, first in (("a", 1), ("b", 3)) for age in range(first, 12)]
    (tmp_path / "lives.csv").write_text("\n".join(["kind,age,failed", *rows]))
    flags = "--column age --event-column failed --group kind --preventive-cost 1 --failure-cost 5 --forecast 5 --json"
    assert main(["age-replacement", str(tmp_path / "lives.csv"), *flags.split()]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [each["forecast"]["fleet_size"] for each in (answer, answer["groups"]["a"], answer["groups"]["b"])] == [
        4,
        3,
        1,
    ]


def test_the_due_list_accounts_for_every_unit():
    result = AGE.solve(with_fleet(Weibull(2.5, 100), np.arange(1, 81), np.full(80, 2)))
    first, second, *others, last = result.reply({"forecast": 10}, Units(time="day")).sections[DUE]
    assert first == {"Units": "62", "Age now": "50 days or more", "Due in": "now"}
    assert second == {"Units": "2", "Age now": "49 days", "Due in": "0.305 days"}
    assert last["Units"] == f"{160 - 64 - 2 * len(others)} more"


def test_an_asset_with_several_rows_is_one_unit():
    sample = Sample([3, 7, 9, 4, 8], event=[0, 1, 0, 0, 1], entry=[0, 3, 7, 0, 4], assets=[0, 0, 0, 1, 1])
    assert AGE.solve(Weibull.fit(sample)).forecast(1).fleet.ages.tolist() == [9]


@pytest.mark.parametrize(("flags", "who"), [([], {"line": [7, 9]}), (["--asset-column=pump"], {"unit": ["E", "G"]})])
def test_due_dates_name_the_units_also_in_a_group_of_a_saved_scenario(flags, who, tmp_path, capsys):
    failed = [f"{name},x,2024-01-01,2024-04-{day}" for name, day in zip("ABCDH", (10, 11, 12, 13, 14), strict=True)]
    running = ["E,x,2024-11-01,", "F,y,2024-11-05,", "G,x,2024-12-01,"]
    (tmp_path / "pumps.csv").write_text("\n".join(["pump,site,fitted,failed", *failed, *running]))
    reading = "--start-column fitted --end-column failed --as-of 2024-12-31 --time-unit days --group site"
    asking = f"--preventive-cost 1 --failure-cost 5 --forecast 365 --estimator ttt --save {tmp_path / 'saved.json'}"
    assert main(["age-replacement", str(tmp_path / "pumps.csv"), *reading.split(), *asking.split(), *flags]) == 0
    capsys.readouterr()
    assert main(["run", str(tmp_path / "saved.json"), "--json"]) == 0
    due = json.loads(capsys.readouterr().out)["groups"]["x"]["forecast"]["due"]
    assert due == who | {"age": [60, 30], "count": [1, 1], "due_in": [40, 70], "due_date": ["2025-02-09", "2025-03-11"]}


def test_running_to_failure_is_forecast_too_by_a_fit_where_the_tail_is_unseen():
    sample = Sample([4, 5, 6, 7, 1, 2, 9], event=[1, 1, 1, 1, 0, 0, 0])
    plain = AgeReplacement(preventive_cost=1, failure_cost=1).solve(Weibull.fit(sample)).forecast(10)
    said = AGE.solve(sample).reply({"forecast": 10}, Units()).sentences
    expected = f"stock {plain.stock} and expect {plain.failures:.1f} failures."
    assert f"If you run to failure instead, {expected}" in said and "by a fitted Weibull" in " ".join(said)
