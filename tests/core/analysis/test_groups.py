import numpy as np
import pytest

from core.analysis.groups import read_group_parameters
from core.data.dataset import Dataset, Groups
from core.errors import InputError
from core.export.answer import answer
from core.export.tables import to_csv
from core.intake import read_table
from core.laws import Sample
from core.models import CostLimit
from core.scenario.scenario import Scenario

VALUES = {
    "mean_life": 60,
    "repair_time": 20,
    "abandon_time": 2,
    "lead_time": 5,
    "order_cost": 1500,
    "downtime_cost": 20,
}


def test_each_group_is_solved_on_its_own_rows_and_none_stops_the_rest():
    random = np.random.default_rng(1)
    codes = random.permutation(np.repeat([0, 1, 2, 3], [80, 60, 4, 12]))
    costs = random.lognormal(5, 1.7, len(codes)) * (codes != 3)
    data = Dataset(Sample(costs), groups=Groups("kind", ("pump", "fan", "rare", "free"), codes))
    solved = Scenario(CostLimit(**VALUES), data, group_parameters={"fan": {"order_cost": 600}}).groups()
    groups = {group.name: group for group in solved}
    assert groups["pump"].result.cost == CostLimit(**VALUES).solve(Sample(costs[codes == 0])).cost
    assert groups["fan"].result.cost == CostLimit(**VALUES | {"order_cost": 600}).solve(Sample(costs[codes == 1])).cost
    assert groups["rare"].flag.endswith("4 finished repairs are too few.") and not groups["pump"].flag
    assert "Every value is 0" in groups["free"].error
    savings = [group.saving for group in solved[:3]]
    assert savings == sorted(savings, reverse=True) and solved[-1].name == "free"


def test_a_group_gets_the_headline_that_its_rows_would_get_alone():
    costs, codes = np.random.default_rng(2).lognormal(6, 1.7, 160), np.arange(160) % 2
    data, model = Dataset(Sample(costs), groups=Groups("kind", ("pump", "fan"), codes)), CostLimit(**VALUES)
    alone = Scenario(model, Dataset(Sample(costs[::2]))).advice.headline
    assert "That saves about" in alone

    def headlines(scenario):
        return {name: group["headline"] for name, group in answer(scenario, scenario.groups())["groups"].items()}

    assert headlines(Scenario(model, data))["pump"] == alone
    partly = headlines(Scenario(model, data, placeholders=("order_cost",), group_parameters={"pump": VALUES}))
    assert partly["pump"] == alone and partly["fan"].startswith("An illustration")


def test_too_many_groups_are_refused():
    with pytest.raises(InputError, match="the most is 10,000"):
        Groups("serial", tuple(map(str, range(10_001))), np.arange(10_001))


def test_a_parameter_table_is_read_like_any_other_file():
    table = read_table("Asset;Order cost (€);lead-time;mean_life\npump;1.200,50 €;;\nfan;;3,5;\n".encode())
    assert read_group_parameters(table, CostLimit, ("pump", "fan")) == {
        "pump": {"order_cost": 1200.5},
        "fan": {"lead_time": 3.5},
    }


def test_a_downloaded_parameter_table_reads_back():
    table = read_table(to_csv({"group": ["=1+1", "fan"], "order_cost": [5.0, None], "lead_time": [None, None]}))
    assert read_group_parameters(table, CostLimit, ("=1+1", "fan")) == {"=1+1": {"order_cost": 5}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("group,colour\npump,1", "column 'colour'"),
        ("group,order_cost\npump,1\nfan,soon", "Line 3.*soon"),
        ("group,order_cost\nboat,1", "group 'boat'"),
        ("group,order_cost\npump,1\npump,2", "two values"),
    ],
)
def test_a_bad_parameter_table_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        read_group_parameters(read_table(text.encode()), CostLimit, ("pump", "fan"))
