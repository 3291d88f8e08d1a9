import re

import pytest

from core.laws import Sample, Weibull
from core.samples import FIT_EXAMPLES
from core.units import format_share
from pages.ui.uploads.upload import File
from tests.pages.test_pages import checked, no_waiting, opened, state_of, words  # noqa: F401

MODES = "km,event,mode\n" + "".join(
    f"{900 + 130 * row},{int(row % 3 > 0)},{('Censored', 'Seal', 'Spring')[row % 3]}\n" for row in range(18)
)


def uploaded(content, **query):
    app = opened("fit")
    state = state_of(app, "fit")
    state.upload.open(File("lives.csv", content.encode()))
    state.choose_mode("Upload")
    state.settings.asked.update(query)
    return checked(app)


def test_a_link_chooses_the_distribution_and_the_age():
    page = words(opened("fit", example="bearings", distribution="weibull", age="40"))
    law = Weibull.fit(FIT_EXAMPLES["bearings"].origin().sample)
    assert f">{law.quantile(0.1):.1f} megacycles<small> (" in page
    assert f">{format_share(law.survival(40))} (" in page
    assert not re.search("censor|Share ended", page)


def test_one_click_fits_each_mode_with_the_others_still_running():
    app = uploaded(MODES)
    assert "seems to name failure modes" in words(app)
    next(button for button in app.button if button.label == "Fit each mode").click()
    law = Weibull.fit(Sample([900 + 130 * row for row in range(18)], event=[row % 3 == 1 for row in range(18)]))
    page = words(checked(app))
    assert f"<td>Seal</td><td>6</td><td>wear-out</td><td>{law.shape:.3g} (" in page and "seems to name" not in page


def test_a_condition_is_chosen_on_the_page_and_a_refused_one_can_be_taken_back():
    rows = "".join(f"{(900 + 70 * row) / (1 + row % 2)},{10 + 10 * (row % 2)},7\n" for row in range(12))
    app = uploaded(f"hours,<b>load,flat\n{rows}")

    def choose(columns):
        next(box for box in app.main.multiselect if box.label == "Conditions").set_value(columns)
        return checked(app)

    assert "is constant" in choose(["flat"]).error[0].value
    assert "in &lt;b&gt;load shortens life by" in words(choose(["<b>load"]))


@pytest.mark.parametrize(
    "content",
    ["km,status\n5,failed\n7,suspended\n9,failed\n", "cost,cause\n5,a\n70,b\n900,a\n", "km\n5\n", "km\n0\n5\n5\n"],
)
def test_small_files_without_modes_get_percentiles_and_no_word_of_modes(content):
    page = words(uploaded(content, age=6.0))
    assert "Median" in page and "failure modes" not in page
