"""A manager overrules the fleet plan on its action list."""

from playwright.sync_api import expect

from core.samples import EXAMPLES


def test_a_decision_on_the_list_is_priced_and_travels_in_the_link(visit):
    first = EXAMPLES["fleet-plan"]["vans"].scenario().advice.reply.table["Unit"][0]
    user = visit("fleet-plan")
    user.page.get_by_role("combobox", name="Keep, whatever the plan says").fill(first)
    user.page.get_by_role("option", name=first, exact=True).click()
    expect(user.main).to_contain_text(f"You keep {first} for a year, which costs about")
    user.page.keyboard.press("Escape")
    user.type("Greatest age (years)", 8)
    expect(user.main).to_contain_text("Greatest age: 8 years. It ends")
    user.page.wait_for_url("**/*max_age=8*")
    colleague = visit(user.page.url)
    expect(colleague.decision).to_contain_text("Your own decisions cost about")
    expect(colleague.decision).to_have_text(user.decision.inner_text())
    expect(colleague.main).to_contain_text(f"You keep {first} for a year")
