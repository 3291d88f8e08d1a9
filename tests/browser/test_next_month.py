"""A saved plan meets a newer export, and one fleet gives way to another."""

from pathlib import Path

from playwright.sync_api import expect

TESTS = Path(__file__).parents[1]
ORDERS, REGISTER = (TESTS / "released" / name for name in ("van_orders.csv", "van_register.csv"))
MORE = "".join(f"60{day:02};{day:02}.01.2026;V07;Breakdown;900,00 €\n" for day in range(5, 10)).encode()
DIGGERS = (
    "Machine,Day,Bill\n"
    + "".join(f"D{row % 4},{2020 + row // 12}-{row % 12 + 1:02}-11,{100 + 37 * row}\n" for row in range(48))
).encode()


def drop(user, name, content):
    user.main.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def test_a_saved_plan_takes_a_newer_export_with_its_register_and_filter(visit):
    user = visit("start")
    drop(user, "plan.json", (TESTS / "scenarios" / "version-3" / "fleet-plan.json").read_bytes())
    expect(user.main).to_contain_text("Replace: the quote of €9,000 for V07")
    user.upload("january.csv", ORDERS.read_bytes() + MORE)
    expect(user.decision).to_have_text("Is january.csv a newer export of the same fleet?")
    user.page.get_by_role("button", name="Yes, the same fleet").click()
    expect(user.main).to_contain_text("Units changed since the records to 2025-12-31")
    expect(user.main).to_contain_text("Replace: the quote of €9,000 for V07")
    expect(user.box("Price of a new unit, exactly")).to_have_value("40000")
    user.go("history")
    expect(user.main).to_contain_text('january.csv, where Type is "Breakdown": 362 repairs of 30 units')


def test_another_fleet_starts_on_placeholders_and_reaches_every_page(visit):
    user = visit("start")
    user.main.locator("input[type=file]").first.set_input_files([ORDERS, REGISTER])
    expect(user.main).to_contain_text("467 repairs of 30 units")
    user.go("fleet-plan")
    user.type("Price of a new unit, exactly", 45000)
    user.choose("The unit", "V01")
    user.page.wait_for_url("**/*unit=V01*")
    vans = user.page.url
    user.go("history")
    expect(user.main).to_contain_text("van_orders.csv")
    user.go("start")
    drop(user, "diggers.csv", DIGGERS)
    expect(user.main).to_contain_text("48 repairs of 4 units")
    user.go("history")
    expect(user.main).to_contain_text("diggers.csv")
    user.go("fleet-plan")
    expect(user.decision).to_contain_text("An illustration only")
    for left_over in ("45,000", "V01"):
        expect(user.main).not_to_contain_text(left_over)
    user.page.goto(vans)
    expect(user.decision).to_contain_text("of the 30 units now")


def test_an_unfinished_table_of_levels_keeps_the_last_answer(visit):
    user = visit("limit-by-age?level=100:0.5&level=3000:0.5")
    answer, grid = user.decision.inner_text(), user.sidebar.get_by_test_id("stDataFrame")

    def enter(probability):
        user.settle()
        user.page.keyboard.press("Enter")
        user.page.locator("input.gdg-input").press("Control+a")
        user.page.keyboard.type(probability, delay=100)
        user.page.keyboard.press("Enter")  # which also moves down a row

    grid.click(position={"x": grid.bounding_box()["width"] - 60, "y": 52})
    enter("0.3")
    expect(user.sidebar).to_contain_text("they sum to 0.8")
    expect(user.decision).to_have_text(answer)
    enter("0.7")
    user.page.wait_for_url("**/*level=3000%3A0.7*")
    expect(user.sidebar).not_to_contain_text("they sum to")
