"""The user's last word on a fleet plan, and one answer in everything that the plan hands over."""

import dataclasses
import html
import io
import math
import re

import numpy as np
import openpyxl
import pytest

from benchmarks.fleet import PRICES, synthetic_history
from core import FleetPlan, InputError, Units, Weibull, simulate
from core.data.dataset import Dataset, Groups
from core.export import report
from core.export.answer import answer
from core.export.summaries import input_rows
from core.export.tables import further_sheets, result_table, to_xlsx
from core.models.fleet_plan.overrides import DECIDE
from core.models.fleet_plan.queue import NOT_QUEUED, REQUIRED, Cap
from core.scenario.changes import Changes
from core.scenario.file import dump_scenario, load_scenario
from core.scenario.scenario import Scenario
from core.units import Unit

LAW, YEARS = Weibull(1.6, 0.9), Units("$", "years")
HISTORY = synthetic_history(np.random.default_rng(3), 45, LAW, 0.08, years=6, spread=0.4)
MODEL = FleetPlan(**PRICES, breakdown_cost=1200, resale_share=0.5, resale_loss=0.25)
PLAN = MODEL.solve(HISTORY)
CLASS_PRICES = {"Van": 40_000.0, "Truck": 55_000.0, "Car": 18_000.0}
LEVELS = [(300, 0.6), (1500, 0.28), (6000, 0.1), (14_000, 0.02)]


def scenario(classes=1, history=HISTORY, max_age=None, **asked):
    names = tuple(CLASS_PRICES)[:classes]
    groups = Groups("Class", names, np.arange(len(history.names)) % classes) if classes > 1 else None
    prices = {name: {"replacement_cost": CLASS_PRICES[name]} for name in names if groups}
    data, model = Dataset(history.sample("ages"), groups=groups), dataclasses.replace(MODEL, max_age=max_age)
    return Scenario(model, data, units=YEARS, group_parameters=prices, asked=asked)


def codes(case):
    return {caution.code: caution for caution in case.advice.cautions}


def with_action(units, action):
    return [name for name, unit in units.items() if unit["action"] == action]


def sheet_rows(book, name):
    headings, *rows = book[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def random_case(seed):
    random = np.random.default_rng(seed)
    caps = [{}, {"most_per_year": int(random.integers(8))}, {"spend_per_year": 1e4 * random.integers(5, 35)}]
    named = random.choice(HISTORY.names, random.integers(6), replace=False).tolist()
    decide = tuple((name, str(random.choice(["keep", "replace"]))) for name in named)
    max_age = float(random.uniform(8, 13)) if seed % 2 else None
    asked = [*caps, caps[1] | caps[2]][seed // 2 % 4] | ({"decide": decide} if decide else {})
    return scenario(1 + seed % 3, max_age=max_age, **asked)


@pytest.mark.parametrize("seed", range(8))
def test_the_list_the_budget_the_workbook_and_the_report_agree(seed, monkeypatch):
    case = random_case(seed)
    content, decisions = answer(case, case.groups()), dict(case.asked.get("decide", ()))
    units, first_year = content["units"], content["budget"][0]
    price = {name: CLASS_PRICES[unit.get("group", "Van")] for name, unit in units.items()}
    ordered = with_action(units, "replace")

    # The user has the last word.
    for name, unit in units.items():
        is_too_old = unit["age"] >= (case.model.max_age or math.inf)
        if name in decisions:
            assert unit["action"] == unit["override"] == decisions[name]
        elif is_too_old:
            assert (unit["action"], unit["override"]) == ("replace", "max_age")

    # The cap holds, unless the user's own decisions break it.
    placed = [name for name, unit in units.items() if unit["replace_chance"] == 1]
    most, money = (case.asked.get(name, math.inf) for name in ("most_per_year", "spend_per_year"))
    is_within_cap = len(placed) <= most and sum(map(price.get, placed)) <= money
    assert is_within_cap == ("decisions-over-cap" not in codes(case))

    # The budget buys today's orders for certain, and the other placed units unless a large bill comes first.
    assert sum(map(price.get, ordered)) - 1e-6 <= first_year["planned_purchases"] <= sum(map(price.get, placed)) + 1e-6
    bought = first_year["planned_purchases"] + first_year["forced_purchases"]
    assert bought == pytest.approx(sum(price[name] * units[name]["replace_chance"] for name in units), rel=0.03)

    # A class on show has its share of the same list and the same budget.
    if case.group_names and case.asked:
        shares = [dataclasses.replace(case, group_on_show=name).shown.advice.reply.details for name in case.group_names]
        assert {name for share in shares for name in with_action(share["units"], "replace")} == set(ordered)
        assert sum(share["budget"][0]["total"] for share in shares) == pytest.approx(first_year["total"])
        assert sum(share["cost_of_overrides"] for share in shares) == pytest.approx(content["cost_of_overrides"])
        in_groups = (with_action(group["units"], "replace") for group in content["groups"].values())
        assert {name for names in in_groups for name in names} == set(ordered)

    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(result_table(case, case.groups()), further_sheets(case))))
    listed, years = sheet_rows(book, "Result"), sheet_rows(book, "Budget")
    assert [row["Unit"] for row in listed if row["Action"].startswith("Replace")] == ordered
    assert {row["Unit"] for row in listed if "your decision" in row["Action"]} == set(decisions)
    assert all(row["Why"] for row in listed if row["Unit"] in ordered)
    assert years[0]["Total ($)"] == pytest.approx(first_year["total"], rel=0.02)
    basis = [row["Text"] for row in sheet_rows(book, "Basis")]
    assert basis[0] == content["headline"]

    for slow_part in ("_sensitivity", "_uncertainty", "_data", "pictures"):
        monkeypatch.setattr(report, slow_part, lambda *_: "")
    monkeypatch.setattr(report, "leeways", lambda *_: ())
    monkeypatch.setattr(report, "document", lambda _, body: body)
    page = html.unescape(report.report(case))
    memo = page[: page.index("The grounds")]
    assert case.advice.lead in memo and f"<td>{years[0]['Total ($)']:,}</td>" in memo
    assert re.findall(r"<td>(U\d+)</td>", memo) == ordered[: 5 if decisions or case.model.max_age else 10]
    assert re.findall(r"<td>(U\d+)</td>(?:<td>\w+</td>)?<td>Replace", page) == ordered
    if content["cost_of_overrides"] > 0:
        cost = YEARS.about(content["cost_of_overrides"], Unit.MONEY)
        assert cost in case.advice.lead and any(f"In all, about {cost}" in line for line in basis)


@pytest.mark.parametrize("seed", range(20))
def test_the_cap_admits_as_a_clerk_would_going_down_the_queue(seed):
    random = np.random.default_rng(seed)
    standings = random.choice([REQUIRED, NOT_QUEUED, *random.normal(size=20)], (3, 15))
    prices, cap = random.choice([18.0, 40, 110], 15), Cap(random.integers(10), random.integers(500))
    for queue, admitted in zip(standings, cap.admits(standings, prices), strict=True):
        taken = []
        for unit in sorted(range(15), key=lambda unit: -queue[unit]):
            fits = len(taken) < cap.units and prices[taken].sum() + prices[unit] <= cap.money
            if queue[unit] == REQUIRED or (queue[unit] > NOT_QUEUED and fits):
                taken.append(unit)
        assert np.flatnonzero(admitted).tolist() == sorted(taken)


def test_a_greatest_age_where_nothing_ages_is_periodic_replacement():
    result = FleetPlan(replacement_cost=10, levels=[(0.01, 1)], max_age=4).solve(Weibull(1, 0.5))
    assert result.replacement_age == 4
    assert result.cost == pytest.approx(10 / 4 + 0.01 * 2, rel=1e-4)
    assert result.limit_at([1, 3, 5]) == pytest.approx([7.5, 2.5, 0], abs=0.01)
    assert result.reply({}, YEARS).details["cost_of_overrides"] == pytest.approx(2.5, rel=1e-3)
    assert result.present_cost({"present_replacement_age": 10}) == pytest.approx(1.02, rel=1e-4)


def test_without_the_length_of_a_year_the_overrides_hold_and_their_cost_is_left_open():
    history = dataclasses.replace(HISTORY, as_of=None, units_per_year=None)
    model = FleetPlan(replacement_cost=40_000, lead_time=0.2, downtime_cost=30_000, max_age=9)
    oldest = HISTORY.names[np.argmax(HISTORY.end)]
    reply = model.solve(history).reply({"decide": [(oldest, "keep")], "most_per_year": 1}, Units("$", "Mm"))
    units = reply.details["units"]
    assert {name for name, unit in units.items() if unit["age"] >= 9} - set(with_action(units, "replace")) == {oldest}
    assert math.isnan(reply.cost_of_overrides)
    assert "nan" not in str([reply.decision, reply.memo, reply.sections])


def test_under_a_greatest_age_the_limits_are_solved_again_and_cost_what_they_claim():
    free = FleetPlan(**PRICES, levels=LEVELS, units_per_year=1, cost_growth=0.05)
    result, unbound = dataclasses.replace(free, max_age=6).solve(LAW), free.solve(LAW)
    assert result.replacement_age == 6 < unbound.replacement_age
    assert unbound.cost < result.cost < unbound.solved.costs_if_sold_at(6.0)
    assert result.cost <= min(result.alternatives.values())
    assert simulate(result, seed=1).cost == pytest.approx(result.cost, rel=0.005)
    assert dataclasses.replace(free, max_age=50).solve(LAW).cost == pytest.approx(unbound.cost, rel=1e-5)


def lifetime_cost(fleet, random, runs, years):
    """The discounted cost of the fleet's jobs, failure by failure. The first units follow their own ages of sale."""
    upkeep = fleet.upkeep
    age, factor, sale = (np.tile(each, runs) for each in (fleet.age, fleet.factor, fleet.sale_age))
    first_sale, clock, total = np.tile(fleet.tables.sale_age(0 * fleet.age, fleet.factor), runs), 0 * age, 0.0
    while clock.min() < years:
        failure = upkeep.law.age_at(upkeep.law.cumulative_hazard(age) + random.exponential(size=len(age)) / factor)
        sold, then = failure > sale, np.minimum(failure, sale)
        bill = upkeep.bills.costs[np.searchsorted(-upkeep.bills.scrap, -random.random(len(age)))]
        bill, clock = bill * upkeep.bill_scale(then), clock + then - age
        lost = ~sold & (bill > fleet.tables.limit(then, factor))
        at_failure = upkeep.breakdown + np.where(lost, upkeep.price + upkeep.wait, bill)
        total += np.where(sold, upkeep.price - upkeep.resale_at(then), at_failure) @ np.exp(-upkeep.discount * clock)
        age, sale = np.where(sold | lost, 0, then), np.where(sold | lost, first_sale, sale)
    return total / runs


def test_the_cost_of_overrides_is_what_a_simulation_of_every_failure_loses():
    model = dataclasses.replace(MODEL, discount_rate=0.3)
    free, young = model.solve(HISTORY).fleet, HISTORY.names[np.argmin(HISTORY.end)]
    fleet = dataclasses.replace(model, max_age=4).solve(HISTORY).fleet.overruled({young: "replace"})
    claimed = fleet.cost_of_override.sum() + fleet.lasting_cost_of_max_age / fleet.upkeep.discount
    with_them, without = (lifetime_cost(each, np.random.default_rng(1), runs=100, years=22) for each in (fleet, free))
    assert claimed == pytest.approx(with_them - without, rel=0.05)


def test_each_decision_costs_what_the_list_said_it_would():
    units = PLAN.action_list()
    due, sound = units.index[0], units.index[-1]
    written_off = units.limit[sound] - 6000 - PLAN.upkeep.resale_at(units.age[sound])
    decided = PLAN.action_list(decide={due: "keep", sound: "replace", units.index[1]: "replace"})
    costs = decided.cost_of_override[[due, sound, units.index[1]]].tolist()
    assert costs == pytest.approx([units.cost_of_waiting[due], written_off, 0])
    assert decided.attrs["cost_of_overrides"] == pytest.approx(sum(costs))
    assert decided.expected_date[sound] == HISTORY.as_of < decided.expected_date[due]
    planned = [PLAN.budget(decide=decide).planned_purchases[1] for decide in (None, {sound: "replace"}, {due: "keep"})]
    assert np.diff(planned) == pytest.approx([40_000, -80_000], abs=3000)


def test_a_decision_that_takes_a_place_costs_the_wait_of_the_unit_that_it_displaces():
    units = PLAN.action_list(most_per_year=1)
    first, second = units.index[:2]
    cost = PLAN.action_list(most_per_year=1, decide={second: "replace"}).attrs["cost_of_overrides"]
    assert cost == pytest.approx(units.cost_of_waiting[first] - units.cost_of_waiting[second])


def test_keeping_a_unit_that_would_stay_is_not_charged_with_the_greatest_age():
    young = HISTORY.names[np.argmin(HISTORY.end)]
    alone, kept = (scenario(max_age=4, **asked).advice.reply for asked in ({}, {"decide": [(young, "keep")]}))
    assert kept.cost_of_overrides == pytest.approx(alone.cost_of_overrides)
    assert f"You keep {young} for a year, at no cost." in kept.override_costs.sentences()


def test_a_quote_follows_the_decision_on_its_unit():
    sound = PLAN.action_list().index[-1]
    asked = {"unit": sound, "quote": 30_000}
    assert PLAN.quote(asked).action == "repair"
    assert PLAN.quote(asked | {"decide": [(sound, "replace")]}).action == "replace"


def test_next_months_run_honours_the_overrides_and_names_a_unit_that_has_gone():
    saved = load_scenario(dump_scenario(scenario(max_age=10, decide=(("U1", "replace"), ("U2", "keep")))))
    newer = dataclasses.replace(HISTORY, retired=np.arange(45) == 1)
    later = dataclasses.replace(saved, origin=Dataset(newer.sample("ages")))
    assert later.model.max_age == 10 and later.advice.reply.details["units"]["U2"]["override"] == "keep"
    assert codes(later)["decision-unused"].fields == {"units": "U1 (replace)"}
    assert "decision-unused" not in codes(saved)
    with pytest.warns(UserWarning, match="U99"):
        PLAN.action_list(decide={"U99": "keep"})


def test_a_decision_on_another_class_is_not_said_to_have_gone():
    case = dataclasses.replace(scenario(2, decide=(("U1", "keep"),)), group_on_show="Van")
    assert "U1" not in case.shown.advice.reply.details["units"] and "decision-unused" not in codes(case.shown)


@pytest.mark.parametrize(("text", "cause"), [("U1", "UNIT=DECISION"), ("U1=sell", "keep, replace")])
def test_a_decision_that_cannot_be_read_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        DECIDE.parse([text])
    assert DECIDE.parse(["a=b = keep"]) == (("a=b", "keep"),)


def test_every_order_has_its_reason_in_money():
    for unit in PLAN.action_list().query("action == 'replace'").itertuples():
        kept, new = (float(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]*\d", unit.reason))
        assert new == pytest.approx(PLAN.fleet.tables.rate(unit.factor), rel=0.005)
        assert kept - new == pytest.approx(unit.cost_of_waiting, abs=110)


def test_the_sheet_the_workbook_and_the_quote_box_have_one_figure_for_a_limit():
    reply = PLAN.reply({}, YEARS)
    in_workbook = dict(zip(reply.table["Unit"], reply.table["Repair limit ($)"], strict=True))
    for name, on_sheet in reply.unit_limits():
        limit = in_workbook[name]
        at, over = (PLAN.reply({"unit": name, "quote": price}, YEARS).sentences[0] for price in (limit, limit + 1))
        assert on_sheet == f"${limit:,.0f}"
        assert f"within its limit of {on_sheet}." in at and f"over its limit of {on_sheet}." in over


def test_no_illustration_once_every_class_has_its_price():
    priced = dataclasses.replace(scenario(2), placeholders=("replacement_cost",))
    assert not priced.advice.is_illustration and input_rows(priced)["Price of a new unit"] == "each class has its own"
    assert dataclasses.replace(priced, group_parameters={"Van": {"replacement_cost": 4e4}}).advice.is_illustration


def test_the_basis_states_the_growth_of_bills_that_the_plan_uses():
    case = scenario()
    misleading = dataclasses.replace(case, model=dataclasses.replace(MODEL, cost_growth=0, from_data=("cost_growth",)))
    stated = float(re.search(r"averages ([\d.]+)%", input_rows(misleading)["Growth of bills"])[1])
    oldest = HISTORY.end.max()
    assert (1 + stated / 100) ** oldest == pytest.approx(misleading.advice.plan.upkeep.bill_scale(oldest), rel=0.02)
    own = dataclasses.replace(case, model=dataclasses.replace(MODEL, cost_growth=0.03))
    assert input_rows(own)["Growth of bills"] == "3% a year"


def test_a_changed_price_is_not_blamed_on_a_newer_export():
    before = scenario(2)
    dearer = dataclasses.replace(before, group_parameters={"Van": {"replacement_cost": 9e4}})
    changes = Changes(before, dataclasses.replace(dearer, model=dataclasses.replace(MODEL, lead_time=0.5)))
    assert changes.units == {} and "budget stays at" in changes.summary


@pytest.mark.parametrize(
    ("price", "every", "cause"), [(1e6, 2, "may be too low"), (3000, 100, "put off"), (40_000, 4, None)]
)
def test_past_retirements_stand_beside_the_plans(price, every, cause):
    history = synthetic_history(np.random.default_rng(1), 200, LAW, 0.05, years=6)
    retired = np.arange(200) % every == 0
    ended = np.where(retired, np.arange(200) // every % 3 + 0.5, 0)
    history = dataclasses.replace(history, retired=retired, ended=ended)
    case = dataclasses.replace(scenario(history=history), model=FleetPlan(**PRICES | {"replacement_cost": price}))
    counts = [np.count_nonzero(ended == ago) for ago in (2.5, 1.5, 0.5)]
    assert case.advice.reply.details["past_retirements"] == counts
    assert "on record: {}, {} and {}.".format(*counts) in " ".join(case.advice.reply.budget_sentences())
    caution = codes(case).get("unlike-past-retirements")
    assert cause in caution if cause else caution is None


def test_where_every_unit_goes_there_is_no_rest_to_repair():
    old = HISTORY.take_units(np.flatnonzero(HISTORY.end > 6))
    result = dataclasses.replace(MODEL, max_age=5).solve(old)
    assert result.decision(YEARS) == f"Replace all {len(old.names)} units now."


@pytest.mark.parametrize(
    ("classes", "column", "heading"),
    [(1, "Depot", "Depot"), (1, "Class", "Class"), (2, "Class", "Class (in the file)")],
)
def test_the_list_shows_each_units_department_even_when_nothing_is_grouped(classes, column, heading):
    depots = dict(zip(HISTORY.names, ["North", "South", ""] * 15, strict=True))
    history = dataclasses.replace(HISTORY, unit_classes=tuple(depots.values()), class_column=column)
    table = load_scenario(dump_scenario(scenario(classes, history))).advice.reply.table
    assert dict(zip(table["Unit"], table[heading], strict=True)) == depots
