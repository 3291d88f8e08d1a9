import pytest

from core.laws.regression import likelihood
from pages.ui.uploads.upload import File
from tests.core.laws.test_regression import lives
from tests.pages.test_pages import TABS, checked, no_waiting, opened, state_of, words  # noqa: F401


def test_a_condition_has_a_slider_that_moves_the_advice_and_never_refits(monkeypatch):
    ages, conditions = lives(40)
    rows = (f"{age},{load},{site}" for age, load, site in zip(ages, *conditions.values(), strict=True))
    app = opened("age-replacement")
    state = state_of(app, "age-replacement")
    state.upload.open(File("lives.csv", "\n".join(["age,load,site", *rows]).encode()))
    state.upload.change(column="age", covariate=("load", "site"))
    state.choose_mode("Upload")
    state.settings.values.update(preventive_cost=1, failure_cost=5)
    checked(app)
    before = state.scenario().advice.policy["limit"]

    monkeypatch.setattr(likelihood.RegressionLikelihood, "maximum", lambda *_: pytest.fail("It was refitted."))
    next(slider for slider in app.select_slider if slider.label.startswith("load")).set_value(150.0)
    page = words(checked(app))
    assert "for load 150, site A" in page and "outside the recorded range" in page
    assert state.scenario().advice.policy["limit"] < before / 2
    assert app.query_params["at"] in ("load=150", ["load=150"])

    monkeypatch.undo()
    for tab in TABS:
        app.session_state["age-replacement:tab"] = tab
        assert not checked(app).error
