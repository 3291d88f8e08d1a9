"""Every page, tab and slider end, without a browser."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from core import advise, read_sample
from core.cli import main
from core.export.answer import strict
from core.laws import Weibull
from core.models import MODELS
from core.samples import EXAMPLES
from pages.ui.inputs.controls import slider_stops
from pages.ui.state.data_state import UPLOAD
from pages.ui.uploads.upload import File

ROUTER = str(Path(__file__).parents[2] / "pages" / "_router.py")
TABS = ("Sensitivity", "Confidence", "Data", "Method")
RECORDS = "".join(f"{value:.2f}\n" for value in Weibull(2.2, 50).draw(np.random.default_rng(1), 40))
ORDERS = (Path(__file__).parents[2] / "docs" / "van_orders.csv").read_bytes()


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("pages.ui.display.pictures._BATCH_PAUSE", 0)
    # Each test app would search every installed package for components, of which the pages use none.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list, raising=False)


def opened(command, **query):
    app = AppTest.from_file(ROUTER, default_timeout=120).run()  # the first run lists the pages
    del app.session_state["page"]
    app.switch_page(command.replace("-", "_") + ".py")
    app.query_params.update(query)
    return checked(app)


def checked(app):
    app.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def words(app):
    return " ".join(element.proto.body for element in app.get("html"))


def state_of(app, command):
    return app.session_state["pages"][command]


@pytest.mark.parametrize(("command", "example"), [(command, key) for command in EXAMPLES for key in EXAMPLES[command]])
def test_every_example_opens_solved_and_every_tab_shows(command, example):
    app = opened(command, example=example)
    assert "rl-figures" in words(app)
    for tab in TABS:
        app.session_state[f"{command}:tab"] = tab
        assert not checked(app).error
        assert app.query_params["tab"] in (tab, [tab])


@pytest.mark.parametrize("command", MODELS)
def test_every_slider_end_gives_an_answer(command):
    app = opened(command)
    state = state_of(app, command)
    records = ORDERS if state.family.data_kind == "history" else RECORDS.encode()
    state.upload.open(File("records.csv", records))
    state.choose_mode("Upload")
    state.settings.units["time"] = "years"
    assert "Placeholders, not yet your own" in words(checked(app))
    for item in state.family.parameters():
        if item.name in state.values:
            centre = state.values[item.name]
            stops = slider_stops(item, centre, centre, 1.0)
            for end in (stops[0], stops[-1]):
                state.settings.values[item.name] = end
                # A unit that sells for its price for ever costs nothing to replace, which is rightly refused.
                answered = "rl-figures" in words(checked(app)) and not app.error
                assert answered == ((item.name, end) != ("resale_share", 1)), (item.name, end)
            state.settings.values[item.name] = centre
    assert "Placeholders" not in words(app)


def test_a_history_supplies_the_mean_life_and_shows_what_was_spent():
    app = opened("cost-limit")
    state = state_of(app, "cost-limit")
    state.upload.open(File("orders.csv", ORDERS))
    state.choose_mode("Upload")
    state.settings.values |= {
        "repair_time": 0,
        "abandon_time": 0,
        "lead_time": 2,
        "order_cost": 9000,
        "downtime_cost": 0,
    }
    shown = words(checked(app))
    spent = re.search(r"bills come to €(.*?) per day", state.scenario().spent_text)[1]
    modelled = re.search(r"<dt>Always repairing</dt><dd>€(.*?) per day", shown)[1]
    # The bill that opens each unit's records counts in the mean bill, but in no rate.
    assert float(modelled) == pytest.approx(float(spent), rel=0.05)
    assert any("as good as new" in caution for caution in state.scenario().advice.cautions)
    assert app.select_slider[0].label == "Mean life (from your file)"


def test_a_fleet_is_planned_in_years_unless_a_link_meant_days():
    def uploaded(**query):
        app = opened("fleet-plan", **query)
        state = state_of(app, "fleet-plan")
        state.upload.open(File("orders.csv", ORDERS))
        state.choose_mode("Upload")
        return checked(app), state

    _, linked = uploaded(upload="true", lead_time="73")
    app, state = uploaded(lead_time="0.2")
    assert [(each.units.time, each.values["lead_time"]) for each in (linked, state)] == [("days", 73), ("years", 0.2)]
    checked(next(box for box in app.text_input if box.label == "Time unit").set_value("weeks").root)
    assert "not converted to weeks: check lead time" in app.warning[0].value.replace("\\", "")
    app.query_params.clear()
    assert "From orders.csv" in words(checked(app.switch_page("history.py")))


@pytest.mark.parametrize("page", ["start", "history", "fit", "accuracy"])
def test_the_other_pages_open(page):
    assert "rl-decision" in words(opened(page))


@pytest.mark.parametrize(("command", "name"), [("inspection", "horizon"), ("cost-limit", "order_cost")])
def test_sensitivity_opens_on_the_parameter_that_moves_the_policy_most(command, name):
    app = opened(command, tab="Sensitivity")
    next(group for group in app.button_group if "One parameter" in group.options).set_value("One parameter")
    checked(app)
    assert next(box.value for box in app.selectbox if box.label == "Parameter to vary") == name


def test_the_spline_papers_example_uses_a_spline():
    assert state_of(opened("time-limit", example="paper"), "time-limit").scenario().estimator == "spline"


def test_accuracy_offers_the_papers_sample_sizes(monkeypatch):
    asked = []
    monkeypatch.setattr("core.analysis.accuracy.accuracy_study", lambda _, __, sizes, **___: asked.append(sizes))
    app = opened("accuracy")
    app.toggle[0].set_value(True)
    checked(app)
    assert asked[-1] == (5, 10, 15, 20, 25, 30, 35, 40, 45, 50)


def test_a_typed_value_is_kept_exactly_and_a_bad_one_is_refused():
    app = opened("cost-limit")
    state = state_of(app, "cost-limit")

    def order_box():
        return next(box for box in app.number_input if box.label == "Order cost, exactly")

    for value in (0.0004, 9_000_000):
        checked(order_box().set_value(value).root)
        assert state.values["order_cost"] == next(s for s in app.select_slider if "Order" in s.label).value == value
    checked(order_box().set_value(-1).root)
    assert "must be at least 0" in app.error[0].value
    assert state.values["order_cost"] == 9_000_000


def test_mixed_currencies_are_warned_of_beside_the_answer():
    app = opened("cost-limit")
    state = state_of(app, "cost-limit")
    state.upload.open(File("mixed.csv", "cost\n$100\n€300\n$50\n".encode()))
    state.choose_mode("Upload")
    assert re.search('rl-caution"[^<]*mixes currencies', words(checked(app)))


def test_a_bad_link_is_reported_and_its_good_parts_are_used():
    app = opened("cost-limit", lead_time="40", order_cost="much", law="weibull:shape=-1,scale=1")
    assert state_of(app, "cost-limit").values["lead_time"] == 40
    assert "Shape must be above 0" in app.warning[0].value and "not a number" in app.warning[0].value


@pytest.mark.parametrize("command", ["cost-limit", "time-limit", "age-replacement", "block-replacement", "inspection"])
def test_a_page_the_command_and_python_give_one_policy_and_one_cost(command, tmp_path, capsys):
    path, family = tmp_path / "records.csv", MODELS[command]
    path.write_text("value\n" + RECORDS)
    model = family(**family.placeholders(30))
    in_python = advise(model.solve(read_sample(path, family.data_kind)))

    flags = [f"--{name.replace('_', '-')}={value}" for name, value in model.values().items()]
    assert main([command, str(path), *flags, "--json"]) == 0
    in_command = json.loads(capsys.readouterr().out)["advised"]

    app = opened(command)
    state = state_of(app, command)
    state.upload.open(File("records.csv", path.read_bytes()))
    state.choose_mode(UPLOAD)
    checked(app)
    state.settings.values.update(model.values())
    shown, on_page = words(checked(app)), state.scenario().advice

    assert strict(in_python.policy) == in_command["policy"] == strict(on_page.policy)
    assert in_python.cost == in_command["cost"] == on_page.cost
    assert on_page.lead in shown and on_page.plan.cost_figure(state.units)[1] in shown


def test_pinning_compares_two_scenarios():
    app = opened("age-replacement", tab="Compare")
    checked(next(button for button in app.button if "Pin" in button.label).click().root)
    state_of(app, "age-replacement").settings.values["failure_cost"] = 900.0
    app.session_state["age-replacement:tab"] = "Sensitivity"
    assert "<td>Failure cost</td><td>$500</td><td>$900</td><td>yes</td>" in words(checked(app))
