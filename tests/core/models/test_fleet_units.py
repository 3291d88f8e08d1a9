"""The fleet plan on a history: each unit's limit, the action list and the budget."""

import dataclasses
import io
import json
import math
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest
from scipy import integrate

from benchmarks import ageing
from benchmarks.fleet import PRICES, false_alarms, regrets, synthetic_history
from core import FleetPlan, History, InputError, Units, Weibull, advise
from core.analysis.confidence import confidence
from core.cli import main
from core.export.tables import further_sheets, result_table, to_xlsx
from core.models.fleet_plan import futures
from core.models.fleet_plan.result import SALE_AGE
from core.models.solvers.unit_limits import UnitLimits
from core.recurrent import assess, forecast
from core.samples import EXAMPLES

LAW, YEARS = Weibull(1.6, 0.9), Units("$", "years")
HISTORY = synthetic_history(np.random.default_rng(3), 30, LAW, 0.05, years=6, spread=0.4)
MODEL = FleetPlan(**PRICES, breakdown_cost=1200, resale_share=0.5, resale_loss=0.25)
PLAN = MODEL.solve(HISTORY)


def reply(**asked):
    return PLAN.reply(asked, YEARS)


def own_rate(factor):
    """The cost a year of a job whose every unit has this factor."""
    curve = dataclasses.replace(PLAN.source.curve, values=factor * PLAN.source.curve.values)
    return MODEL.solve(dataclasses.replace(PLAN.source, curve=curve)).cost


@pytest.mark.parametrize("factor", [0.7, 1.23, 1.6])
def test_a_units_limit_solves_the_equation_with_its_own_rate(factor):
    upkeep, step, worth, path = PLAN.upkeep, 0.01, 0.0, {}
    rate = own_rate(factor)
    for count in range(3000, 0, -1):
        age = (count - 0.5) * step
        scale = upkeep.bill_scale(age)
        bill = scale * upkeep.bills.limited_mean((worth + 6000) / scale)
        slope = upkeep.discount * worth + factor * PLAN.source.hazard(age) * (1200 + bill) - rate
        worth = path[count - 1] = max(worth - step * slope, 20_000 * 0.75 ** (age - step / 2))
    assert worth == pytest.approx(40_000, rel=0.005)
    tables, ages = UnitLimits(PLAN.solved, np.array([0.5, factor, 3])), np.array([1.0, 3, 6, 9])
    assert tables.limit(ages, np.full(4, factor)) == pytest.approx([path[100 * age] + 6000 for age in ages], rel=0.01)
    first_sale = min(count for count, worth in path.items() if worth <= 20_000.01 * 0.75 ** (count * step)) * step
    assert tables.sale_age(np.zeros(1), np.array([factor])) == pytest.approx(first_sale, abs=0.04)


def future(random, runs, years):
    """Each run's yearly replacements, repairs and purchases, and when each unit is first replaced."""
    fleet, upkeep, law = PLAN.fleet, PLAN.upkeep, PLAN.source
    bills = assess(HISTORY).todays_bills / upkeep.bill_scale(HISTORY.age)
    age, factor, sale = (np.tile(each, runs) for each in (fleet.age, fleet.factor, fleet.sale_age))
    run, clock, first = np.repeat(np.arange(runs), len(fleet.age)), np.zeros(len(age)), np.full(len(age), np.inf)
    first_sale = fleet.tables.sale_age(0 * age, factor)
    totals = np.zeros((3, runs, years + 1))
    while clock.min() < years:
        failure = law.age_at(law.cumulative_hazard(age) + random.exponential(size=len(age)) / factor)
        sold, then = failure > sale, np.minimum(failure, sale)
        bill, clock = random.choice(bills, len(age)) * upkeep.bill_scale(then), clock + then - age
        gone = sold | (bill > fleet.tables.limit(then, factor))
        amounts = gone, np.where(gone, 0, bill), np.where(gone, 40_000 - np.where(sold, upkeep.resale_at(then), 0), 0)
        for total, amount in zip(totals, amounts, strict=True):
            np.add.at(total, (run, np.minimum(clock, years).astype(int)), amount)
        first = np.where(gone, np.minimum(first, clock), first)
        age, sale = np.where(gone, 0, then), np.where(gone, first_sale, sale)
    return totals[:, :, :years], first.reshape(runs, -1)


def test_the_budget_and_the_list_agree_with_a_simulation_of_every_failure():
    (totals, first), details = future(np.random.default_rng(1), 500, 5), reply().details
    for name, runs, tolerance in zip(("replacements", "repairs", "purchases"), totals, (0.1, 0.025, 0.1), strict=True):
        assert [year[name] for year in details["budget"]] == pytest.approx(runs.mean(axis=0), rel=tolerance)
    widths = np.array([year["repairs_high"] - year["repairs_low"] for year in details["budget"]])
    assert 1 < np.mean(widths / np.ptp(np.quantile(totals[1], [0.05, 0.95], axis=0), axis=0)) < 1.35
    units = [details["units"][name] for name in HISTORY.names]
    assert [unit["replace_chance"] for unit in units] == pytest.approx((first < 1).mean(axis=0), abs=0.06)
    seen = np.flatnonzero((first < 5).all(axis=0))
    years = [(units[place]["expected_date"] - HISTORY.as_of).days / 365.25 for place in seen]
    assert len(seen) > 5
    assert np.array(years) == pytest.approx(first[:, seen].mean(axis=0), abs=0.15)


def test_the_cost_of_waiting_is_what_a_year_of_keeping_loses():
    unit, upkeep = next(iter(reply().details["units"].values())), PLAN.upkeep

    rate = own_rate(unit["factor"])

    def slope(age, worth):
        spend, scrap = upkeep.bills.under((upkeep.resale_at(age) + 6000) / upkeep.bill_scale(age))
        failure = 1200 + spend * upkeep.bill_scale(age) + scrap * (worth + 6000)
        return upkeep.discount * worth + unit["factor"] * PLAN.source.hazard(age) * failure - rate

    kept = integrate.solve_ivp(slope, (unit["age"] + 1, unit["age"]), [upkeep.resale_at(unit["age"] + 1)], rtol=1e-5)
    assert unit["action"] == "replace"
    assert unit["cost_of_waiting"] == pytest.approx(upkeep.resale_at(unit["age"]) - kept.y[0, -1], rel=0.02)


def test_a_busy_unit_is_reviewed_with_a_reason_and_not_written_off():
    truth = ageing.TRUTHS["levelling, very unlike jobs"]
    plan = FleetPlan(**PRICES).solve(truth.records(np.random.default_rng(1), 200)[0])
    units = plan.action_list()
    reviewed = units[units.action == "review"]
    assert 0 < len(reviewed) < 40 and reviewed.factor.min() > 1.5 and reviewed.depends_on_job.all()
    assert reviewed.reason.str.contains("worked hard").all() and units[units.age < 3].limit.min() > 20_000
    quote = plan.reply({"unit": reviewed.index[0], "quote": 10_000}, YEARS).sentences[0]
    assert quote.startswith("Repair") and "if the unit is at fault" in quote


def test_a_unit_that_will_soon_go_is_no_plain_keep():
    table = reply().table
    soon = [
        action
        for action, chance in zip(table["Action"], table["Replaced within a year (%)"], strict=True)
        if chance > 70
    ]
    assert "Keep for now" in soon and "Keep" not in soon


@pytest.mark.parametrize("name", ["steady wear", "no ageing, 6% inflation", "levelling, a warranty and 4% inflation"])
def test_where_nothing_is_replaced_the_budget_is_the_forecast(name):
    history = ageing.TRUTHS[name].records(np.random.default_rng(2), 30)[0]
    first_year = FleetPlan(replacement_cost=1e8).solve(history).budget().repairs[1]
    assert first_year == pytest.approx(forecast(history, 1).spend.sum(), rel=0.03)


@pytest.mark.parametrize("name", ageing.TRUTHS)
def test_the_advice_is_near_the_best_however_a_fleet_ages(name):
    excess, lost, _ = ageing.scores(ageing.TRUTHS[name], 200, 2)
    assert -1e-4 < excess < 0.01 and lost < 400


@pytest.mark.parametrize("units", [4, 30])
def test_the_intervals_fit_the_curves_again(units):
    plan = MODEL.solve(HISTORY.take_units(np.arange(units)))
    found = confidence(plan, resamples=12)
    low, high = found.intervals["usual_limit"]
    assert low < high and found.cost_interval[0] < plan.cost < found.cost_interval[1]


def test_no_age_past_the_records_is_advised():
    result = FleetPlan(**PRICES).solve(synthetic_history(np.random.default_rng(1), 200, Weibull(1.4, 0.8), 0.03))
    advice = advise(result, YEARS)
    assert 13 < result.replacement_age < np.inf == advice.policy["replacement_age"]
    assert dict(advice.figures)["Usual replacement age"] == "none up to 12 years"
    assert result.advised_details(YEARS)["schedule"][-1][0] == 12


def test_a_doubt_weakens_the_evidence_only_where_it_could_reverse_the_advice():
    random = np.random.default_rng(3)
    history = ageing.TRUTHS["steady wear"].records(random, 600)[0]
    newer_better = history.take_repairs(random.random(history.repairs) < 1.12 ** (history.end[history.unit] - 14))
    selling, keeping = (
        advise(FleetPlan(**PRICES | {"replacement_cost": price}).solve(newer_better)) for price in (2e4, 1e6)
    )
    assert selling.evidence == "weak" != keeping.evidence and selling.plan.solved is selling.optimum.solved
    assert ["model years" in " ".join(each.cautions) for each in (selling, keeping)] == [True, False]
    assert "model years" in " ".join(keeping.notes)


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_change_in_any_figure_makes_a_tiny_change_in_the_limits(seed):
    random = np.random.default_rng(seed)
    history = list(ageing.TRUTHS.values())[seed % len(ageing.TRUTHS)].records(random, 30)[0]
    usual = ageing.MODEL.values() | {"running_cost": 2000, "running_growth": 0.03, "cost_growth": 0.03}
    figures = {name: value * random.integers(2) for name, value in usual.items()}
    figures |= {"replacement_cost": 50_000, "units_per_year": 1}
    if seed % 3 == 0:
        del figures["cost_growth"]
    before = FleetPlan(**figures).solve(history).on_shown_ageing().fleet
    for name, value in figures.items():
        after = FleetPlan(**figures | {name: value + 1e-4 * usual[name]}).solve(history).on_shown_ageing().fleet
        assert after.limit == pytest.approx(before.limit, abs=500), name
        assert (after.due != before.due).sum() <= 1, name


def test_a_unit_that_loses_nothing_when_bought_is_refused():
    with pytest.raises(InputError, match="swapped at once"):
        FleetPlan(**PRICES, resale_share=1, resale_loss=0.02).solve(HISTORY)


def test_a_cap_gives_its_places_to_the_most_urgent():
    free, capped = (reply(**asked).details for asked in ({}, {"most_per_year": 1}))
    due = [name for name, unit in free["units"].items() if unit["action"] == "replace"]
    assert len(due) >= 3
    assert [capped["units"][name]["action"] for name in due[:3]] == ["replace", "defer", "defer"]
    waiting = capped["units"][due[1]]  # it goes in a year, or sooner at a large bill
    rate, days = -np.log(1 - waiting["replace_chance"]), waiting["expected_date"] - HISTORY.as_of
    assert days.days == pytest.approx(365.25 * waiting["replace_chance"] / rate, abs=1)
    assert capped["budget"][0]["replacements"] < free["budget"][0]["replacements"] - 1
    assert reply(most_per_year=1).decision.startswith("Replace 1 of the 30 units now")


def test_the_order_of_units_and_a_clock_in_days_change_nothing():
    other = HISTORY.take_units(np.arange(30)[::-1])
    days = {name: 365.25 * getattr(other, name) for name in ("start", "end", "age")}
    model = dataclasses.replace(MODEL, lead_time=0.2 * 365.25, downtime_cost=30_000 / 365.25)
    plan = model.solve(dataclasses.replace(other, **days, units_per_year=365.25))
    assert plan.decision(Units("$", "days")) == PLAN.decision(YEARS)
    assert plan.setting_text(SALE_AGE, Units("$", "days")) == PLAN.setting_text(SALE_AGE, YEARS)
    assert plan.fleet.limit[::-1] == pytest.approx(PLAN.fleet.limit, rel=1e-3)


def test_a_plan_from_few_records_is_close_to_the_best():
    assert 0 < np.mean(regrets(LAW, 0.05, 20, **PRICES)) < 0.005


def test_chance_seldom_passes_for_ageing_and_orders_nothing_otherwise():
    ageing, orders = false_alarms(40)
    assert orders <= ageing <= 0.1


def test_ageing_that_is_not_even_hinted_at_lowers_no_limit():
    random = np.random.default_rng(0)
    plans = (FleetPlan(**PRICES).solve(synthetic_history(random, 8, Weibull(1, 1))) for _ in range(20))
    plan = next(plan for plan in plans if plan.on_shown_ageing() is not plan and plan.limit_at(10) < 34_000)
    plan = plan.on_shown_ageing()
    answer = plan.reply({"age": 10, "quote": 35_000}, YEARS).details
    assert (answer["advice"]["action"], {unit["action"] for unit in answer["units"].values()}) == ("repair", {"keep"})
    assert plan.decision(YEARS).startswith("Replace no unit for its age")
    table = plan.reply({}, YEARS).table
    assert set(table["Repair limit ($)"]) == {46_000}


def test_repairs_that_get_rarer_give_a_plan_without_ageing():
    ages = [0.1, 0.2, 0.3, 0.5, 1, 2] * 2
    history = History(names=("A", "B"), start=[0, 0], end=[9, 9], unit=[0] * 6 + [1] * 6, age=ages, cost=[60] * 12)
    plan = FleetPlan(replacement_cost=1000).solve(history)
    assert plan.cost == pytest.approx(12 * 60 / 18)
    assert "as good as a new one" in " ".join(plan.notes) and "how many time units" in " ".join(plan.notes)
    details = plan.reply({}, Units()).details
    assert (details["budget"], details["units"]["A"]["replace_chance"]) == ([], None)


def test_a_history_without_costs_takes_levels():
    history = dataclasses.replace(HISTORY, cost=None)
    with pytest.raises(InputError, match="has no repair costs"):
        MODEL.solve(history)
    model = dataclasses.replace(MODEL, levels=((900, 1),), units_per_year=1)
    assert model.solve(history).cost == pytest.approx(model.solve(dataclasses.replace(PLAN.source, sample=None)).cost)


def test_classes_share_one_list_and_one_budget_and_keep_their_own_prices():
    whole = dataclasses.replace(
        EXAMPLES["fleet-plan"]["classes"].scenario(), group_parameters={"Truck": {"replacement_cost": 9e4}}
    )
    joint, parts = whole.advice.reply.details, [whole.of_group(name).advice.reply.details for name in ("Van", "Truck")]
    limits = {name: unit["limit"] for part in parts for name, unit in part["units"].items()}
    assert {name: unit["limit"] for name, unit in joint["units"].items()} == limits and max(limits.values()) > 60_000
    assert joint["budget"][0]["total"] == pytest.approx(sum(part["budget"][0]["total"] for part in parts), rel=0.02)
    table = result_table(whole, whole.groups())
    assert {type(day) for day in table["Expected date"] if day} == {date} and set(table["Class"]) == {"Van", "Truck"}


def test_the_workbook_has_real_dates_the_budget_and_what_it_rests_on():
    scenario = dataclasses.replace(EXAMPLES["fleet-plan"]["vans"].scenario(), placeholders=("replacement_cost",))
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(result_table(scenario), further_sheets(scenario))))
    assert book.sheetnames == ["Result", "Limits by age", "Budget", "Basis"]
    first_unit, first_year = (dict(zip(*list(book[name].values)[:2], strict=True)) for name in ("Result", "Budget"))
    assert isinstance(first_unit["Expected date"], datetime)
    assert first_year["Total ($)"] == pytest.approx(scenario.advice.reply.details["budget"][0]["total"], rel=0.005)
    basis = dict(book["Basis"].values)
    assert basis["Decision"].startswith("An illustration") and basis["Price of a new unit"] == "$45,000 (placeholder)"


def test_in_a_few_units_a_hint_of_ageing_is_planned_on_but_is_no_proof():
    random = np.random.default_rng(6)
    plans = [FleetPlan(**PRICES).solve(synthetic_history(random, 5, Weibull(1.3, 0.2), 0.06)) for _ in range(40)]
    findings = [(assess(plan.history).trend, assess(plan.history).growth) for plan in plans]
    proven = [rate.rising or (growth.clear and growth.rate > 0) for rate, growth in findings]
    curves = [(assess(plan.history).rate.curve, assess(plan.history).bills.curve) for plan in plans]
    hinted = [rate.rise + bill.rise > 1.5 * math.hypot(rate.error, bill.error) for rate, bill in curves]
    assert [plan.on_shown_ageing().fleet.is_ageing for plan in plans] == np.logical_or(proven, hinted).tolist()
    assert all(was for plan, was in zip(plans, proven, strict=True) if advise(plan).evidence == "clear")
    assert 0 < sum(proven) < sum(np.logical_or(proven, hinted))


def test_a_few_units_are_planned_on_part_of_their_ageing():
    history = synthetic_history(np.random.default_rng(3), 5, Weibull(1.8, 0.6), 0.1, years=6)
    exact = FleetPlan(**PRICES).solve(history)
    best, rate, bills = advise(exact).best, exact.source.curve, assess(history).bills.curve
    score = (rate.rise + bills.rise) / math.hypot(rate.error, bills.error)
    share = score**2 / (score**2 + 2)
    for fitted, used in ((rate, best.source.hazard), (bills, best.upkeep.bill_scale)):
        assert used(8) / used(2) == pytest.approx((fitted(8) / fitted(2)) ** share, rel=0.002)
    expected = best.source.cumulative_hazard(history.end) - best.source.cumulative_hazard(history.start)
    assert expected.sum() == pytest.approx(history.repairs)
    as_new = assess(history).todays_bills / best.upkeep.bill_scale(history.age)
    assert best.upkeep.bills.mean == pytest.approx(as_new.mean(), rel=0.002)
    assert best.replacement_age > exact.replacement_age and f"acts on {share:.0%}" in " ".join(best.notes)
    assert exact.model.solve(best.source).on_shown_ageing().cost == best.cost
    assert PLAN.on_shown_ageing() is PLAN


def test_a_quote_names_the_unit_and_what_the_wrong_choice_costs():
    limit = reply().details["units"]["U1"]["limit"]
    answer = reply(unit="U1", quote=limit + 500)
    assert (answer.details["advice"]["action"], answer.details["advice"]["cost_of_wrong_choice"]) == (
        "replace",
        pytest.approx(500),
    )
    assert "U1 at age" in answer.sentences[0] and "$500 more" in answer.sentences[0]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [({"quote": 5}, "known age"), ({"unit": "X"}, "no unit 'X'"), ({"unit": "U1", "age": 2}, "not both")],
)
def test_a_question_half_put_is_refused_only_when_its_answer_is_read(asked, cause):
    answer = reply(**asked)
    assert cause in answer.sentences[0]
    with pytest.raises(InputError, match=cause):
        answer.details["advice"]


def test_a_present_table_by_age_is_priced_with_the_present_age(capsys):
    def present_cost(words):
        common = "fleet-plan --law weibull:shape=2,scale=1 --level 1:0.7 --level 3:0.3 --replacement-cost 10 --json"
        assert main(f"{common} {words}".split()) == 0
        return json.loads(capsys.readouterr().out)["present_cost"]

    best_limits = "--present-table 0:5 --present-table 1.56137097:2 --present-table 3.35258968:0"
    assert present_cost(best_limits) == pytest.approx(6.98143304, rel=1e-6)
    assert present_cost(f"{best_limits} --present-replacement-age 1") == pytest.approx(11.6)


def test_a_large_fleets_few_runs_give_the_ranges_of_many(monkeypatch):
    fleet = MODEL.solve(synthetic_history(np.random.default_rng(1), 300, LAW, 0.05)).fleet
    many = list(map(futures.year_summary, futures.simulate_years([fleet])))
    monkeypatch.setattr(futures, "_UNIT_RUNS", 1)
    few = list(map(futures.year_summary, futures.simulate_years([fleet])))
    widths = [sum(year["total_high"] - year["total_low"] for year in years) for years in (few, many)]
    assert 0.95 < widths[0] / widths[1] < 1.3
    assert all(year["total_low"] < other["total"] < year["total_high"] for year, other in zip(few, many, strict=True))


def test_a_quote_for_an_age_past_the_records_is_called_a_guess():
    within, past = (reply(age=PLAN.oldest_seen + step).sentences[0] for step in (-0.5, 0.5))
    assert "guess" not in within and "No unit on record is that old" in past


def test_a_life_that_only_a_freak_bill_ends_is_studied_as_endless():
    plans = [FleetPlan(replacement_cost=price).solve(HISTORY) for price in np.geomspace(4e4, 4e6, 30)]
    assert any(1e4 < plan.solved.mean_life < np.inf for plan in plans)
    assert not any(1e4 < plan.policy["mean_age"] < np.inf for plan in plans)
