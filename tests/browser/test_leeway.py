import json

from playwright.sync_api import expect

COSTS = b"cost\n" + b"100\n" * 400 + b"500\n" * 200 + b"2000\n" * 30 + b"6000\n" * 20
SHADE = "track => getComputedStyle(track, '::before').width"


def test_leeway_is_shaded_on_the_sliders_and_a_range_travels_in_the_link(visit):
    dashboard = visit("age-replacement?example=textbook&tab=Sensitivity")
    expect(dashboard.main.get_by_text("This holds unless")).to_be_visible()
    track = dashboard.sidebar.get_by_role("group", name="Failure cost").locator("> [data-orientation]")
    shaded = float(track.evaluate(SHADE).removesuffix("px"))
    assert 0.1 < shaded / track.bounding_box()["width"] < 0.2  # a factor of 2 on a track that spans 100

    dashboard.main.get_by_test_id("stButtonGroup").get_by_text("Failure cost", exact=True).click()
    dashboard.type("Failure cost, low", 600)
    expect(dashboard.main.get_by_text("leaves out the stated value")).to_be_visible()
    expect(dashboard.box("Failure cost, low")).to_have_value("250")
    dashboard.type("Failure cost, high", 5000)
    expect(dashboard.main.locator(".rl-caution").first).to_contain_text("holds in only")
    expect(visit(dashboard.page.url).main.get_by_text("Find out the failure cost first:")).to_be_visible()


def test_every_view_and_file_is_for_the_group_on_show(visit):
    dashboard = visit("cost-limit")
    rows = [f"{'A' if row % 4 else 'B'},{cost}" for row, cost in enumerate(COSTS.decode().split()[1:])]
    dashboard.upload("jobs.csv", "\n".join(["site,cost", *rows]).encode())
    dashboard.page.goto(dashboard.page.url + "&group_column=site&group=B&tab=Data")
    expect(dashboard.decision).to_contain_text("B: ")
    expect(dashboard.main.get_by_text("jobs.csv, group B, column cost (163 values)")).to_be_visible()
    expect(dashboard.main.get_by_role("tabpanel").locator(".rl-figures")).to_contain_text("163")

    dashboard.open_save_panel()
    assert b"Decision for B" in dashboard.download("Report (HTML)")
    assert dashboard.download("Table (CSV)").splitlines()[1].startswith(b"B,")
    saved = dashboard.download("Scenario (JSON)")
    assert len(json.loads(saved)["data"]["values"]) == 650

    other = visit("cost-limit")
    other.upload("saved.json", saved)
    expect(other.decision).to_contain_text("B: ")
