from playwright.sync_api import expect

INSPECTIONS = b"lower,upper,count\n0,10,2\n10,20,14\n20,30,31\n30,,25\n"


def test_inspection_data_go_from_upload_to_a_decision_and_a_stock(visit):
    user = visit("age-replacement")
    user.upload("cracks.csv", INSPECTIONS)
    user.sidebar.get_by_role("button", name="The placeholders are right").click()
    expect(user.decision).to_contain_text("Replace each unit at an age of")
    horizon = user.main.get_by_label("Forecast spares for the next").and_(user.main.locator("input"))
    horizon.fill("5")
    horizon.press("Enter")
    expect(user.main).to_contain_text("That covers 25 units for 5 time units")
    expect(user.main).to_contain_text("25 units are due now.")
    assert user.download("Every unit's due time (CSV)").decode().split() == ["line,age,count,due_in", "5,30.0,25,0.0"]
