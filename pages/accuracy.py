import dataclasses
from functools import partial

import streamlit as st

from core.analysis.accuracy import accuracy_study
from core.charts.studies import accuracy_charts
from core.charts.style import Picture
from core.laws import LAWS, Law, typical_value
from core.laws.estimators import ESTIMATORS
from core.models import TimeLimit
from core.samples.time_limit import PAPER_LAW, PAPER_MODEL
from core.units import Unit, Units, format_number, format_share, rounded, three_digits
from pages.ui.browser.work import computed
from pages.ui.display import text
from pages.ui.display.pictures import show_pictures
from pages.ui.inputs.controls import parameter_row, remembered
from pages.ui.inputs.sidebar import law_inputs

SIZES = (5, 10, 20, 30, 50, 100)
PAPER_SIZES = tuple(range(5, 51, 5))


@dataclasses.dataclass
class Experiment:
    """The Accuracy page's state: the true distribution of repair times, and the time limit's parameters."""

    law: Law
    values: dict[str, float]

    def choose_family(self, name: str) -> None:
        self.law = LAWS[name].with_mean(rounded(typical_value(self.law), 2))


experiment = st.session_state.setdefault("accuracy", Experiment(PAPER_LAW, PAPER_MODEL.values()))
with st.sidebar:
    st.caption("The true distribution of repair times")
    store = partial(setattr, experiment, "law")
    law_inputs(experiment.law, experiment.choose_family, store, "accuracy:law", Units(), Unit.TIME)
    for item in TimeLimit.parameters():
        change = partial(experiment.values.__setitem__, item.name)
        parameter_row(item, experiment.values[item.name], change, key=f"accuracy:{item.name}", units=Units())
    repeats = remembered(
        st.select_slider, "Samples at each size", (20, 50, 100, 200, 500), key="accuracy:repeats", default=20
    )
    as_paper = remembered(st.toggle, "The paper's sizes: 5, 10, … 50", key="accuracy:paper sizes", default=False)

model, law = TimeLimit(**experiment.values), experiment.law
sizes = PAPER_SIZES if as_paper else SIZES
truth = model.solve(law)
text.show(
    text.title("Accuracy", "How much does it cost to estimate a limit from few data?"),
    text.paragraph(f"If repair times truly follow {law}: {truth.decision(Units())}", "decision"),
    text.aside(
        f"That costs {three_digits(truth.cost)}. Each estimator chooses a limit on samples from this distribution. "
        "Regret is how much more its choice truly costs than the best one. The squared error is that of the cost it "
        "reports, which is what the spline paper measured."
    ),
)
run = partial(accuracy_study, model, law, sizes, repeats=repeats)
study = computed("Run the experiment", (model, law, sizes, repeats), lambda progress: run(progress=progress))
if study:
    regret, error = accuracy_charts(study)
    pictures = [Picture("Regret, with two standard errors", regret), Picture("Error of the reported cost", error)]
    show_pictures(pictures, "accuracy:chart")
    rows: dict[int, dict[str, str]] = {size: {"Sample size": str(size)} for size in sizes}
    for found in study:
        rows[found.size][ESTIMATORS.get(found.estimator, "Best fit")] = (
            f"{format_share(found.regret)} regret; error {format_number(found.mean_squared_error, 2)}"
        )
    text.show_rows(list(rows.values()))
