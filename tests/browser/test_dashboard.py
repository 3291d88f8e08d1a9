"""The product as a user meets it, in Chromium."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from core.cli import main

DOCS = Path(__file__).parents[2] / "docs"
COSTS = [50, 80, 120, 150, 400, 900, 2600, 9000]
FILE = ("Order;Cost\n" + "".join(f"WO-{row};{cost},00 €\n" for row, cost in enumerate(COSTS))).encode()
SHOP = {"Mean life": 60, "Repair time": 20, "Abandon time": 2, "Lead time": 5, "Order cost": 1500, "Downtime cost": 20}
ODD_NAMES = ["=1+1", "<b>x</b>", "![a](b.png) $x$"]
FLEET = (
    "Type,Asset,Cost\n"
    + "".join(
        f"{kind},{name},{cost * (size + 1)}\n"
        for size, name in enumerate(ODD_NAMES)
        for kind in ("PM01", "PM02")
        for cost in COSTS
    )
).encode()


def expect_point(dashboard, name, point):
    for _ in range(100):
        if dashboard.plotted(name) == pytest.approx(point):
            break
        dashboard.page.wait_for_timeout(100)
    assert dashboard.plotted(name) == pytest.approx(point)


def test_upload_type_slide_and_read_the_limit_off_the_plot(visit, address):
    user, mean = visit(), sum(COSTS) / 8
    expect(user.decision).to_contain_text("Repair up to $")
    for chart in user.page.locator(".js-plotly-plot").all()[:2]:
        box = chart.bounding_box()
        assert box["y"] + box["height"] < 768
    user.upload("costs.CSV", FILE)
    user.main.get_by_role("button", name="Why").click()
    user.page.get_by_role("button", name="Switch to: Data as they are").click()
    user.settle()
    user.page.keyboard.press("Escape")
    expect(user.main).to_contain_text("Placeholders, not yet your own figures")
    for label, value in SHOP.items():
        user.type(f"{label}, exactly", value)
    expect(user.decision).to_contain_text("€400")
    expect(user.main).not_to_contain_text("Placeholders")
    expect_point(user, "M", [0.625, 250 / mean])
    hovers = user.page.evaluate("document.querySelector('.js-plotly-plot').data.at(-1).hovertext")
    x, y = -67 / 13, ((260 - 1500) * 60 - 1500 * 20) / (13 * mean)
    assert f"B ({x:.3g}, {y:.3g})".replace("-", "−") in " ".join(hovers)

    user.type("Currency", "EUR")
    user.type("Time unit", "week")
    user.tab("Method")
    expect(user.figures).to_contain_text("25.80 EUR per week")  # always repairing: (1662.5 + 20·20) / (60 + 20)

    user.page.get_by_role("slider", name="Order cost").press("End")
    expect(user.decision).to_contain_text("Always finish the repair")
    expect(user.box("Order cost, exactly")).to_have_value("15000")
    expect_point(user, "M", [1, 1])

    user.go("age-replacement")
    user.go("cost-limit")
    expect(user.main).to_contain_text('costs.CSV: Column "Cost", 8 rows')
    expect(user.box("Order cost, exactly")).to_have_value("15000")
    assert {urlsplit(url).netloc for url in user.requests if url.startswith("http")} == {urlsplit(address).netloc}


def test_quick_moves_of_a_slider_all_count(visit):
    user = visit()
    user.page.get_by_role("slider", name="Order cost").focus()
    for pause in (40, 60, 90, 220, 240, 260, 40, 230, 250, 0):
        user.page.keyboard.press("ArrowRight")
        user.page.wait_for_timeout(pause)
    expect(user.box("Order cost, exactly")).to_have_value("2200000")
    user.settle()
    expect(user.page.get_by_role("slider", name="Order cost")).to_have_attribute("aria-valuetext", "$2,200,000")
    assert "order_cost=2200000" in user.page.url


def test_a_bad_file_keeps_the_data_from_before_and_leaves_no_copy(visit, address):
    user = visit()
    user.upload("good.csv", FILE)
    expect(user.main).to_contain_text("good.csv")
    user.upload("**bad**.csv", bytes(range(256)) * 9)
    expect(user.sidebar.get_by_test_id("stAlert")).to_contain_text("**bad**.csv")
    expect(user.main).to_contain_text('good.csv: Column "Cost", 8 rows')
    held = user.page.request.get(f"{address}/_stcore/metrics?families=cache_memory_bytes").text()
    assert "cache_memory_bytes" in held and not re.search(r"UploadedFileManager.*} [1-9]", held)


def test_a_fit_becomes_a_models_source(visit):
    user = visit("fit")
    failed = "".join(f"{km},failed\n" for km in (900, 1300, 1400, 1700, 1800, 2100))
    user.upload("lives.csv", f"km,status\n{failed}1500,suspended\n".encode())
    expect(user.main).to_contain_text("From lives.csv")
    user.choose("Distribution", "Weibull")
    user.page.get_by_role("button", name="Go to that page").click()
    user.main.get_by_role("button", name="Why").click()
    expect(user.page.locator("body")).to_contain_text("Fitted as Weibull")
    expect(user.figures).to_contain_text(" km")


def test_a_link_reproduces_the_view(visit):
    first = visit("time-limit?law=gamma:shape=0.5,scale=9&currency=EUR")
    first.type("Order cost, exactly", 512.0004)
    first.tab("Method")
    first.page.wait_for_url("**/*order_cost=512.0004*tab=Method*")
    second = visit(first.page.url)
    assert second.page.locator(".rl-figures").inner_text() == first.page.locator(".rl-figures").inner_text()
    expect(second.main).to_contain_text("Gamma (shape 0.5, scale 9)")
    expect(second.main).to_contain_text("Assumptions")


def test_the_scrubber_rolls_the_tangent_with_no_server(visit):
    user = visit()
    user.page.get_by_text("Roll the tangent").click()
    grip = user.page.locator(".slider-grip-rect")
    grip.hover()
    user.settle()
    before, box = user.plotted("B"), grip.bounding_box()
    touched_before = user.plotted("M")
    user.page.context.set_offline(True)
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + 200, box["y"] + 5, steps=5)
    user.page.wait_for_timeout(500)
    assert user.plotted("B")[0] > before[0]
    assert user.plotted("M")[1] > touched_before[1] and user.plotted("Z") and user.plotted("I")


def test_groups_give_a_table_a_report_and_a_scenario_that_travels(visit, tmp_path, capsys):
    user, bystander = visit(), visit()
    user.upload("fleet.csv", FLEET)
    user.sidebar.get_by_text("Filter and group").click()
    user.choose("Filter by", "Type")
    user.choose("Keep rows that say", "PM01")
    user.page.keyboard.press("Escape")
    user.choose("Group by", "Asset")
    user.tab("Groups")
    expect(user.main).to_contain_text("3 groups")
    expect(user.main).to_contain_text("24 rows")
    expect(user.page.locator(".ytick").get_by_text("<b>x</b>")).to_be_visible()
    figures = user.page.locator(".rl-figures").inner_text()
    user.open_save_panel()
    assert "'=1+1,8," in user.download("Table (CSV)").decode()
    scenario, report = tmp_path / "fleet.json", tmp_path / "report.html"
    scenario.write_bytes(user.download("Scenario (JSON)"))
    report.write_bytes(user.download("Report (HTML)"))

    bystander.type("Lead time, exactly", 7.001)
    bystander.sidebar.get_by_role("radio", name="Upload").click()
    bystander.settle()
    expect(bystander.figures).to_contain_text("$670,000")
    expect(bystander.page.locator("body")).not_to_contain_text("fleet.csv")

    colleague = visit("start")
    colleague.page.locator("input[type=file]").set_input_files(scenario)
    expect(colleague.decision).to_contain_text("All groups together")
    expect(colleague.page.locator(".rl-figures")).to_have_text(figures, use_inner_text=True)
    assert main(["run", str(scenario), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert sorted(answer["groups"]) == sorted(ODD_NAMES)
    assert answer["headline"].startswith(colleague.decision.inner_text().removeprefix("All groups together: "))

    colleague.page.context.set_offline(True)
    colleague.page.goto(report.as_uri())
    expect(colleague.page.get_by_role("cell", name="<b>x</b>")).to_be_visible()
    expect(colleague.page.locator(".js-plotly-plot")).to_have_count(colleague.page.locator("figure").count())


def test_a_chart_saves_as_a_picture(visit):
    user = visit("?tab=Save")
    for choice, start in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        user.page.get_by_role("radio", name=choice).click()
        user.settle()
        chart = user.page.locator(".js-plotly-plot").first
        chart.hover()
        with user.page.expect_download() as waiting:
            chart.locator(".modebar-btn").first.click()
        assert waiting.value.path().read_bytes().startswith(start)


def test_work_orders_dropped_on_start_lead_to_a_plan_and_a_limit(visit):
    user = visit("start")
    user.page.locator("input[type=file]").first.set_input_files([DOCS / "van_register.csv", DOCS / "van_orders.csv"])
    expect(user.main).to_contain_text("467 repairs of 30 units")
    user.main.get_by_role("link", name="Fleet plan").first.click()
    user.type("Price of a new unit, exactly", 40000)
    expect(user.decision).to_contain_text("of the 30 units now")
    user.go("cost-limit")
    expect(user.sidebar).to_contain_text("Mean life (from your file)")
