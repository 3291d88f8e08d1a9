"""What the fleet plan hands to finance and to the workshop."""

import dataclasses
import html
import io
from datetime import date

import numpy as np
import openpyxl
import pytest

from core.export.answer import answer
from core.export.markup import plain_list
from core.export.report import report
from core.export.tables import further_sheets, result_table, to_xlsx
from core.models.fleet_plan.queue import Cap
from core.samples import EXAMPLES

VANS, CLASSES = (EXAMPLES["fleet-plan"][key].scenario() for key in ("vans", "classes"))
PRICED = dataclasses.replace(CLASSES, group_parameters={"Truck": {"replacement_cost": 70_000}})


def asking(scenario, **asked):
    return dataclasses.replace(scenario, asked=asked)


def test_a_cap_admits_a_queue_until_it_is_full_and_passes_over_what_no_longer_fits():
    prices = np.array([40.0, 120, 40, 30, 10])
    standings = np.array([5.0, 4, 3, 2, 1])
    assert Cap(money=100).admits(standings, prices).tolist() == [True, False, True, False, True]
    assert Cap(units=2).admits(standings, prices).tolist() == [True, True, False, False, False]


@pytest.mark.parametrize("scenario", [VANS, PRICED])
def test_planned_purchases_stay_under_the_cap_which_goes_to_the_most_urgent(scenario):
    free, capped = answer(scenario), answer(asking(scenario, spend_per_year=150_000))
    planned = [year["planned_purchases"] for year in capped["budget"]]
    assert free["budget"][0]["planned_purchases"] > 300_000 and max(planned) <= 150_000 and planned[0] > 80_000
    due, ordered = ([n for n, unit in each["units"].items() if unit["action"] == "replace"] for each in (free, capped))
    assert 2 <= len(ordered) <= 3 and ordered == due[: len(ordered)]
    assert "cannot hold back" in " ".join(asking(scenario, spend_per_year=150_000).advice.reply.budget_sentences())


def test_the_budget_has_dates_and_class_shares_and_its_shown_totals_add_up():
    budget = PRICED.advice.reply.budget
    assert (budget.years[0]["starts"], budget.years[-1]["ends"]) == (date(2026, 1, 1), date(2030, 12, 31))
    assert all(sum(year["classes"].values()) == pytest.approx(year["total"]) for year in budget.years)
    for row in budget.rows():
        sums = {title: float(cell.replace(",", "")) for title, cell in row.items() if "($)" in title}
        assert sums.pop("Total ($)") == sum(sums.values()) - sums["Low ($)"] - sums["High ($)"]


def test_last_years_spending_and_the_present_rule_stand_beside_the_budget():
    scenario = dataclasses.replace(VANS, present={"replacement_age": 14})
    history, said = VANS.data.history, " ".join(scenario.advice.reply.budget_sentences())
    spent = sum(
        cost
        for cost, age, unit in zip(history.cost, history.age, history.unit, strict=True)
        if age > history.end[unit] + history.ended[unit] - 1
    )
    carrying_on = np.count_nonzero(~history.retired) * VANS.model.cost(VANS.source, replacement_age=14)
    assert all(f"${float(f'{amount:.3g}'):,.0f}" in said for amount in (spent, carrying_on))


@pytest.mark.parametrize(("years_ago", "warned"), [(0, False), (3, True)])
def test_records_that_ended_long_ago_are_a_caution(years_ago, warned):
    history = dataclasses.replace(VANS.data.history, as_of=date(date.today().year - years_ago, 1, 1))
    scenario = dataclasses.replace(VANS, origin=dataclasses.replace(VANS.data, sample=history.sample("ages")))
    assert any("over a year ago" in caution for caution in scenario.advice.cautions) == warned


def test_the_first_page_has_the_units_and_the_budget_and_no_fit_or_quote(monkeypatch):
    monkeypatch.setattr(type(VANS.model), "resamples", 3)
    scenario = asking(VANS, age=4, quote=12_345)
    first, rest = html.unescape(report(scenario).decode().split("<div class=memo>")[1]).split("</div>", 1)
    assert scenario.advice.lead in first and next(iter(answer(scenario)["units"])) in first and "2030-12-31" in first
    assert "shape" not in first and "12,345" not in first and "12,345" in rest


def test_the_workbook_has_filters_frozen_headings_and_number_formats():
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(result_table(VANS), further_sheets(VANS))))["Budget"]
    assert (sheet.auto_filter.ref[:3], sheet.freeze_panes, sheet["E2"].number_format) == ("A1:", "A2", "#,##0")


def test_the_workshops_sheet_has_each_unit_with_its_limit_and_keeps_text_as_text():
    limits, units = VANS.advice.reply.unit_limits(), answer(VANS)["units"]
    assert [name for name, _ in limits] == sorted(units)
    assert all(float(text[1:].replace(",", "")) == pytest.approx(units[name]["limit"], 0.005) for name, text in limits)
    assert b"<script" not in plain_list("<script>", [("<script>", "1")], ("Unit", "Limit"))
