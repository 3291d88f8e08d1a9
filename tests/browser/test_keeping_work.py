"""A reload, a lost connection, Back, a wrong file, a stranger with the link, and Forget."""

from pathlib import Path

from playwright.sync_api import expect

VANS = (Path(__file__).parents[1] / "released" / "van_orders.csv").read_bytes()
NAMES = b"Name,Team\nFirst,North\nSecond,South\nThird,North\n"
PRICE = "Price of a new unit, exactly"
JOBS = b"Type,Cost\n" + b"".join(b"a,%d\nb,1\n" % cost for cost in (50, 80, 120, 150, 400, 900, 2600, 9000))


def at_work(user):
    user.upload("jobs.csv", JOBS)
    user.sidebar.get_by_text("Filter and group").click()
    user.choose("Filter by", "Type")
    user.choose("Keep rows that say", "a")
    user.page.keyboard.press("Escape")
    user.type("Order cost, exactly", 1234)
    user.page.wait_for_url("**/*where=Type*order_cost=1234*")
    return user.figures.inner_text()


def expect_work(user, figures):
    expect(user.figures).to_have_text(figures, use_inner_text=True)
    expect(user.main).to_contain_text("jobs.csv")
    expect(user.box("Order cost, exactly")).to_have_value("1234")


def test_work_survives_a_reload_and_a_lost_session_and_stays_in_its_browser(visit):
    user = visit()
    entries, figures = user.page.evaluate("history.length"), at_work(user)
    assert user.page.evaluate("history.length") == entries  # so Back leaves the page
    link = user.page.url
    user.page.reload()
    expect_work(user, figures)

    user.lose_session()
    user.type("Order cost, exactly", 1500)  # the edit that starts the new session counts too
    user.page.wait_for_url("**/*where=Type*order_cost=1500*")
    user.type("Order cost, exactly", 1234)
    expect_work(user, figures)

    stranger = visit(link)
    expect(stranger.decision).to_contain_text("needs a file")
    assert stranger.page.locator(".js-plotly-plot, .rl-figures").count() == 0
    stranger.main.locator("input[type=file]").set_input_files(
        {"name": "jobs.csv", "mimeType": "text/csv", "buffer": JOBS}
    )
    expect_work(stranger, figures)

    other_tab = user.page.context.new_page()
    other_tab.goto(link)
    expect(other_tab.get_by_test_id("stMain")).to_contain_text("jobs.csv")
    user.page.get_by_role("button", name="Forget my files").click()
    expect(user.main).to_contain_text("Example: ")
    expect(other_tab.get_by_text("were forgotten")).to_be_visible()
    expect(other_tab.locator("body")).not_to_contain_text("jobs.csv")
    other_tab.close()
    expect_work(stranger, figures)
    user.page.goto(link)
    expect(user.decision).to_contain_text("needs a file")
    expect(user.main).to_contain_text("were forgotten")


def test_the_quote_changes_only_when_the_user_changes_it(visit):
    user = visit("limit-by-age?age=7&quote=4000")
    verdict = user.main.get_by_text("$4,000").first
    expect(verdict).to_contain_text("7 years")
    user.type("Replacement cost, exactly", 10000)
    user.page.wait_for_url("**/*replacement_cost=10000*")
    assert "age=7&quote=4000" in user.page.url
    expect(verdict).to_contain_text("7 years")
    user.open_save_panel()
    assert b'"quote": 4000.0' in user.download("Scenario (JSON)")


def drop(place, name, content):
    place.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "", "buffer": content})


def priced_vans(visit):
    user = visit("start")
    drop(user.main, "vans.csv", VANS)
    user.main.get_by_text("Service · 101 rows").click()
    expect(user.main).to_contain_text("366 repairs")
    user.go("fleet-plan")
    user.type(PRICE, 45000)
    user.page.wait_for_url("**/*replacement_cost=45000*")
    return user


def test_back_on_a_slow_computer_returns_to_the_same_address_and_prices(visit):
    user = priced_vans(visit)
    address, processor = user.page.url, user.page.context.new_cdp_session(user.page)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    try:
        for _ in range(2):  # the second time History answers at once, and its query overtakes its path
            user.go("history")
            user.page.wait_for_url("**/history?*upload=*")
            user.page.go_back()
            expect(user.box(PRICE)).to_have_value("45000")
            user.settle()
            assert user.page.url == address
    finally:
        processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})

    user.page.goto(address.replace("45000", "30000"))
    expect(user.box(PRICE)).to_have_value("30000")
    user.main.get_by_role("button", name="Bring my figures back").click()
    expect(user.box(PRICE)).to_have_value("45000")


def test_a_wrong_file_changes_nothing_and_a_scenario_opens_from_any_box(visit):
    user = priced_vans(visit)
    link = user.page.url
    user.open_save_panel()
    scenario = user.download("Scenario (JSON)")
    user.go("start")
    drop(user.main, "names.csv", NAMES)
    expect(user.main).to_contain_text("names.csv was not used")
    expect(user.main).to_contain_text("vans.csv: 366 repairs")
    user.settle()
    drop(user.main, "costs.csv", b"cost\n10\n25\n")  # a usable file does take their place, until one click
    expect(user.main).to_contain_text("costs.csv: ")
    user.settle()
    user.main.get_by_role("button", name="Go back to vans.csv").click()
    expect(user.main).to_contain_text("vans.csv: 366 repairs")
    user.go("fleet-plan")
    expect(user.box(PRICE)).to_have_value("45000")

    stranger = visit(link)
    drop(stranger.main, "names.csv", NAMES)
    expect(stranger.main).to_contain_text("names.csv was not used")
    stranger.settle()
    drop(stranger.main, "vans.csv", VANS)
    expect(stranger.main).to_contain_text("366 repairs")
    expect(stranger.box(PRICE)).to_have_value("45000")

    stranger.go("history")
    drop(stranger.sidebar, "plan.json", scenario)
    expect(stranger.page).to_have_title("Fleet plan")
    expect(stranger.box(PRICE)).to_have_value("45000")


def test_a_refused_age_withdraws_the_one_before_it(visit):
    user = visit("limit-by-age?age=7&quote=4000")
    age = user.main.get_by_role("spinbutton", name="age")
    age.fill("-1")
    age.press("Enter")
    expect(user.main.get_by_role("alert")).to_be_visible()
    user.type("The quote ($)", 5000)
    user.page.wait_for_url("**/*quote=5000*")
    expect(age).to_have_value("-1")
    expect(user.main.get_by_role("alert")).to_be_visible()
    assert "age=7" not in user.page.url
