"""What follows from a model's declared parameters and inputs."""

import dataclasses
import json

import numpy as np
import pytest

from core.analysis.resampling import draws
from core.cli import main
from core.laws import Sample, Weibull
from core.models import MODELS, AgeReplacement, LimitByAge, TimeLimit
from core.parameters import parameter
from core.samples import EXAMPLES
from core.scenario.file import dump_scenario, load_scenario
from core.units import Unit
from pages.ui.browser.links import apply_query
from pages.ui.state.model_state import PageState
from pages.ui.uploads.upload import File

RANDOM = np.random.default_rng(4)
JOBS = {
    kind: (Weibull(3, scale).draw(RANDOM, 40).round(2), RANDOM.lognormal(size, 1, 40).round())
    for kind, scale, size in (("van", 5, 6), ("truck", 9, 8))
}
JOBS_FILE = "type,age,cost\n" + "".join(f"{kind},{a},{c}\n" for kind in JOBS for a, c in zip(*JOBS[kind], strict=True))


def cost_of(ages, costs):
    return pytest.approx(LimitByAge(replacement_cost=9000, costs=Sample(costs)).solve(Sample(ages)).cost)


@pytest.fixture
def limit_by_age(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text(JOBS_FILE)
    (tmp_path / "ages.csv").write_text("age\n" + "\n".join(map(str, JOBS["van"][0])))
    (tmp_path / "costs.csv").write_text("cost\n" + "\n".join(map(str, JOBS["truck"][1])))

    def run(words):
        assert main(["limit-by-age", *words.split(), "--replacement-cost=9000", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_a_filter_and_a_group_apply_to_every_input(limit_by_age):
    assert limit_by_age("jobs.csv --costs jobs.csv --where type=van")["cost"] == cost_of(*JOBS["van"])
    groups = limit_by_age("jobs.csv --costs jobs.csv --group type")["groups"]
    assert {kind: group["cost"] for kind, group in groups.items()} == {kind: cost_of(*JOBS[kind]) for kind in JOBS}


@pytest.mark.parametrize(
    ("words", "lacking"),
    [
        ("jobs.csv --costs costs.csv --where type=van", "costs.csv"),
        ("ages.csv --costs jobs.csv --where type=truck", "ages.csv"),
    ],
)
def test_an_input_without_the_column_is_used_whole_and_named(limit_by_age, words, lacking):
    answer = limit_by_age(words)
    assert answer["cost"] == cost_of(JOBS["van"][0], JOBS["truck"][1])
    assert any(f'{lacking} has no column "type"' in note for note in answer["notes"])


def test_on_a_page_too_the_filter_applies_to_the_costs():
    state = PageState.of(LimitByAge)
    state.choose_example("costs")
    state.settings.values["replacement_cost"] = 9000
    for upload in (state.upload, state.others["costs"]):
        upload.open(File("jobs.csv", JOBS_FILE.encode()))
    state.choose_mode("Upload")
    state.upload.change(where=(("type", "van"),))
    state.follow_upload()
    assert state.scenario().result.cost == cost_of(*JOBS["van"])


def test_flags_links_and_older_scenarios_take_a_new_parameters_default(monkeypatch, capsys):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Later(AgeReplacement):
        bonus: float = parameter("Bonus", "", "", Unit.MONEY, default=7.0)

        def _coefficients(self, bonus, **values):
            return super()._coefficients(**values)

    example = EXAMPLES["age-replacement"]["textbook"]
    older = dump_scenario(example.scenario())
    monkeypatch.setitem(MODELS, "age-replacement", Later)
    assert load_scenario(older).model.bonus == 7
    assert main(["age-replacement", "--law=weibull:shape=2,scale=1", "--preventive-cost=1", "--failure-cost=5"]) == 0
    state = PageState.of(Later)
    assert apply_query(state, {"failure_cost": ["900"]}) == [] and state.scenario().model.bonus == 7


def test_a_sample_is_subset_by_its_assets():
    sample = Sample([1, 2, 3, 4, 5], assets=[7, 3, 7, 9, 3])
    taken = sample.take_units(np.array([1, 0, 1]))
    assert (sample.unit_count, taken.unit_count) == (3, 3)
    assert (taken.values.tolist(), taken.assets.tolist()) == ([1, 3, 2, 5, 1, 3], [0, 0, 1, 1, 2, 2])


class Unweighted:
    """Stands in for a generator, and gives every row the mean weight."""

    def standard_gamma(self, shape, size):
        return np.broadcast_to(shape, size).astype(float)


@pytest.mark.parametrize("seed", range(40))
def test_the_fast_copy_of_a_plot_gives_the_plain_solvers_answer(seed):
    random = np.random.default_rng(seed)
    values = np.round(random.lognormal(1, 1.2, 25))
    entry = np.floor(values * random.random(25) * (random.random(25) < 0.3)) if seed % 4 == 3 else None
    sample = Sample(values, random.random(25) < 0.8 if seed % 2 else None, entry)
    repairs = {
        "mean_life": 30,
        "lead_time": 1,
        "order_cost": random.uniform(1, 20),
        "downtime_cost": 1,
        "repair_rate": 1,
    }
    for model in (
        TimeLimit(**repairs),
        TimeLimit(**repairs, quoted=True),
        AgeReplacement(preventive_cost=1, failure_cost=4),
    ):
        result = model.solve(sample)
        (fast,) = draws(result, sample, 1, Unweighted())
        assert (fast.policy, fast.verdict, fast.cost) == ((result.limit,), result.verdict, pytest.approx(result.cost))
