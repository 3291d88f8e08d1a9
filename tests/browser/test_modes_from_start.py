from playwright.sync_api import expect

from benchmarks.serving import ROOT


def from_start(visit, name):
    user = visit("start")
    user.page.locator("input[type=file]").first.set_input_files(ROOT / "docs" / name)
    return user


def to_a_replacement_age(user):
    user.main.get_by_role("link", name="Age replacement").first.click()
    expect(user.page).to_have_title("Age replacement")
    user.settle()
    user.type("Preventive cost, exactly", 1)
    user.type("Failure cost, exactly", 5)


def test_failure_modes_go_from_start_to_a_replacement_age(visit):
    user = from_start(visit, "pump_lives.csv")
    user.choose("Role of mode", "Failure mode")
    to_a_replacement_age(user)
    expect(user.decision).to_contain_text("Replace each unit at an age of 2,800 hours")


def test_a_condition_goes_from_start_to_a_replacement_age_that_follows_it(visit):
    user = from_start(visit, "fan_lives.csv")
    user.choose("Role of temperature", "Condition")
    to_a_replacement_age(user)
    user.type("temperature, exactly", 60)
    expect(user.main).to_contain_text("This advice is for temperature 60.")
    expect(user.decision).to_contain_text("Replace each unit at an age of 2,400 hours")
