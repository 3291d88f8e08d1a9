"""From a fleet's work orders to one part, by its bars."""

from playwright.sync_api import expect

from .test_construction import check_first_screen

JOBS = ("bucket cyl leaks", "bucket tooth lost", "boom cyl leaks", "engine hot")
ORDERS = "Machine,Date,Description,Cost\n" + "".join(
    f"M{day % 5},2024-{day // 28 + 1:02}-{day % 28 + 1:02},{JOBS[day % 4]} at {day} h,{100 + day}\n"
    for day in range(200)
)


def choose_bar(user, name):
    chart = user.page.locator(".js-plotly-plot").first
    expect(chart.locator(".ytick", has_text=name)).to_be_visible()
    bar = chart.locator(".bars .point").nth(chart.locator(".ytick").all_text_contents().index(name))
    bar.hover(force=True)
    expect(chart.locator(".hovertext")).to_contain_text(name)
    bar.click(force=True)
    expect(chart.locator(".ytick", has_text=name)).to_have_count(0)


def test_bars_narrow_the_records_and_lead_on_to_a_model(visit):
    user = visit("history")
    check_first_screen(user)
    user.upload("orders.csv", ORDERS.encode())
    choose_bar(user, "bucket")
    expect(user.main).to_contain_text("100 repairs of 5 units")
    choose_bar(user, "cyl")
    user.main.get_by_role("link", name="Age replacement").click()
    expect(user.page).to_have_title("Age replacement")
    expect(user.main).to_contain_text("50 repairs of 5 units")
