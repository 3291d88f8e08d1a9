from playwright.sync_api import expect

from benchmarks.serving import ROOT


def test_from_work_orders_to_the_effect_of_each_job_and_on_to_a_policy(visit):
    dashboard = visit("repair-effect")
    dashboard.upload("pump_orders.csv", (ROOT / "docs" / "pump_orders.csv").read_bytes())
    expect(dashboard.main).to_contain_text("From pump_orders.csv")
    dashboard.sidebar.get_by_text("Filter and group").click()
    dashboard.choose("Kind of job column", "Job")
    expect(dashboard.decision).to_contain_text("A rebuild leaves a unit as good as new about 8 times in 10")

    dashboard.main.get_by_role("link", name="Add your costs").click()
    expect(dashboard.page).to_have_title("Imperfect repair")
    dashboard.choose("The cheap repair is", "repair")
    dashboard.choose("The thorough repair is", "rebuild")
    dashboard.type("Preventive cost, exactly", 4000)
    expect(dashboard.decision).to_contain_text("up to 7,300 hours")
