import re

from playwright.sync_api import expect

ROWS = [f"V{day % 3},2024-01-{day:02},{'Fuel,50' if day % 2 else 'Repair,400'}" for day in range(1, 29)]


def test_a_tick_on_start_leaves_out_the_fuel(visit):
    user, content = visit("start"), "\n".join(["Van,Date,Kind,Cost", *ROWS]).encode()
    user.page.locator("input[type=file]").first.set_input_files({"name": "a.csv", "mimeType": "", "buffer": content})
    user.main.get_by_text("Fuel · 14 rows · $700").click()
    expect(user.main).to_contain_text("14 repairs of 3 units")
    user.settle()
    user.main.get_by_role("link", name="History").first.click()
    expect(user.main).to_contain_text('From a.csv, where Kind is not "Fuel": 14 repairs of 3 units')


def test_a_role_changed_on_start_holds_on_the_page_that_had_the_file(visit):
    user = visit("age-replacement")
    user.upload("lives.csv", b"age,failed\n" + b"".join(b"%d,%d\n" % (90 + age**2, age % 3 > 0) for age in range(30)))
    user.main.get_by_role("link", name="Check the columns").click()
    user.choose("Role of failed", "not used")
    user.main.get_by_role("link", name="Age replacement").click()
    expect(user.page).to_have_title("Age replacement")
    expect(user.main).to_contain_text("30 rows, all counted as failed")


def test_a_separate_file_of_costs_has_its_columns_chosen_in_a_dialog(visit):
    user = visit("limit-by-age")
    content = "\n".join(["Cost,Second", *(f"{100 * row + 7},{900 * row + 3}" for row in range(1, 21))]).encode()
    user.sidebar.get_by_role("radio", name="A file").click()
    user.sidebar.locator("input[type=file]").set_input_files({"name": "b.csv", "mimeType": "", "buffer": content})
    expect(user.sidebar).to_contain_text("In use: b.csv")
    user.settle()
    before = user.figures.inner_text()
    user.sidebar.get_by_role("button", name="Its columns and rows").click()
    user.choose("Role of Second", "Cost")
    user.page.get_by_role("dialog").get_by_role("button", name="Close").click()
    expect(user.page).to_have_url(re.compile("costs_column=Second"))
    assert user.figures.inner_text() != before


def test_planned_jobs_joined_columns_and_a_search_go_from_start_to_a_page_and_its_link(visit):
    rows = [
        f"{'Press' if day % 2 else 'Lathe'},{day % 3 % 2},2024-01-{day:02},"
        f"{'Service' if day % 7 == 0 else 'Breakdown'},{'Seal' if day % 4 else 'Belt'} no. {day},{100 + day}"
        for day in range(1, 29)
    ]
    user, content = visit("start"), "\n".join(["Machine,No,Date,Type,Work,Cost", *rows]).encode()
    user.page.locator("input[type=file]").first.set_input_files({"name": "a.csv", "mimeType": "", "buffer": content})
    user.choose("Role of No", "Asset")
    expect(user.main).to_contain_text("28 repairs of 4 units")
    user.main.get_by_text("planned", exact=True).last.click()
    expect(user.main).to_contain_text("24 repairs and 4 planned jobs")
    user.go("history")
    user.sidebar.get_by_text("Filter and group").or_(user.sidebar.get_by_text("Filter", exact=True)).click()
    user.choose("Filter by", "Work")
    user.choose("Test", "does not contain")
    words = user.sidebar.get_by_role("combobox", name="Leave out rows that contain")
    words.press_sequentially("belt")
    words.press("Enter")
    expect(user.main).to_contain_text("18 repairs and 3 planned jobs")
    expect(user.page).to_have_url(re.compile(r"where=Work%21(~|%7E)belt.*asset_column=Machine%2BNo.*planned_value"))
    user.page.keyboard.press("Escape")
    user.sidebar.get_by_role("button", name='does not contain "belt"').first.click()
    expect(user.main).to_contain_text("24 repairs and 4 planned jobs")
