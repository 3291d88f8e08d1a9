import numpy as np
import pytest
from scipy import stats

from core.charts.data import histogram
from core.data.history import History
from core.errors import InputError
from core.laws import Sample, Weibull
from core.laws.estimators import estimate
from core.laws.fitting import fit_all
from core.laws.trend import hazard_shape
from core.models import AgeReplacement, CostLimit, ImperfectRepair, Inspection, LimitByAge, TimeLimit
from core.scenario.scenario import estimators_of


def counted(seed, shape=2.0):
    """With ties between rows. Seeds from 1 add censoring, from 2 late entry, and 3 a zero."""
    random = np.random.default_rng(seed)
    values = np.ceil(100 * random.weibull(shape, 14))
    event = (random.random(14) < 0.75) | (values == values.max()) if seed else None
    if seed == 3:
        values[np.argmin(values)] = 0
    entry = np.floor(values * random.random(14) * (random.random(14) < 0.4)) if seed > 1 else None
    return Sample(values, event, entry, count=random.integers(0, 9, 14))


def expanded(sample):
    columns = sample.columns()
    count = columns.pop("count", 1)
    return Sample(**{name: np.repeat(np.array(column, dtype=float), count) for name, column in columns.items()})


def rows(sample):
    return sorted(zip(*expanded(sample).columns().values(), strict=True))


def test_counts_are_units_and_a_count_of_zero_drops_its_row():
    sample = Sample([1, 2, 3, 4], [1, 0, 1, 0], count=[3, 4, 0, 1])
    assert (len(sample), sample.size, sample.censored, sample.uncensored, sample.unit_count) == (3, 8, 5, 3, 8)
    rest = Sample([1, 2, 3], [1, 0, 1], [0, 1, 0], count=[1, 0, 1], assets=[0, 1, 2])
    assert rest.columns() == {"values": [1, 3], "assets": [0, 1]}


@pytest.mark.parametrize(
    ("count", "cause"),
    [
        ([1, 2.5], "whole numbers"),
        ([1, -1], "number 2 is -1"),
        ([1, None], "number 2 is nan"),
        ([0, 0], "Every count is 0"),
        ([1], "2 values but 1 counts"),
        ([1, 1e16], "the most is"),
    ],
)
def test_bad_counts_are_refused(count, cause):
    with pytest.raises(InputError, match=cause):
        Sample([1, 2], count=count)


@pytest.mark.parametrize(("seed", "shape"), [(0, 0.6), (1, 2.5), (2, 0.7), (3, 3.0)])
def test_a_counted_sample_is_estimated_as_its_expansion(seed, shape):
    short = counted(seed, shape)
    long = expanded(short)
    assert hazard_shape(short) is hazard_shape(long)
    for estimator in ("ttt", "smooth"):
        ours, theirs = estimate(short, estimator), estimate(long, estimator)
        assert ours.notes == theirs.notes
        assert ours.table.ages == pytest.approx(theirs.table.ages)
        assert ours.table.survival == pytest.approx(theirs.table.survival)
    ours, theirs = fit_all(short), fit_all(long)
    assert (ours.failures, ours.notes) == (theirs.failures, theirs.notes)
    for one, other in zip(ours.fits, theirs.fits, strict=True):
        assert one.aicc == pytest.approx(other.aicc)
        assert one.law.values() == pytest.approx(other.law.values(), rel=1e-5)
    np.testing.assert_equal(histogram(short.values, "", count=short.count), histogram(long.values, ""))


@pytest.mark.parametrize("family", [CostLimit, TimeLimit, AgeReplacement, ImperfectRepair, LimitByAge, Inspection])
def test_a_counted_sample_is_solved_as_its_expansion(family):
    def cost(sample, estimator):
        inputs = {item.name: sample for item in family.inputs}
        return family(**family.placeholders(80), **inputs).solve(estimate(sample, estimator)).cost

    for short in (counted(0), counted(2)):
        for estimator in {*family.estimators, *estimators_of(family)[:1], "weibull"}:
            assert cost(short, estimator) == pytest.approx(cost(expanded(short), estimator), rel=1e-7)


def test_a_trillion_units_need_no_rows():
    few = counted(2)
    many = Sample(few.values, few.event, few.entry, count=few.count * 1e12)
    assert many.table.survival == pytest.approx(few.table.survival)
    assert Weibull.fit(many).shape == pytest.approx(Weibull.fit(few).shape)
    assert estimate(many, "smooth").table.survival_at(few.table.ages) == pytest.approx(few.table.survival, abs=1e-4)
    random = np.random.default_rng(0)
    assert many.resample(random).size == 2 * many.resample(random, 0.5, replace=False).size == many.size
    assert sorted(sum(kept.count for kept in many.without_each_fold(4, random))) == sorted(3 * many.count)


@pytest.mark.parametrize("replace", [True, False])
def test_large_counts_are_drawn_with_the_right_spread(replace):
    random, sample = np.random.default_rng(1), Sample([1, 2], count=[30_000, 70_000])
    firsts = [sample.resample(random, 0.5, replace=replace).count[0] for _ in range(500)]
    law = stats.binom(50_000, 0.3) if replace else stats.hypergeom(100_000, 30_000, 50_000)
    assert np.mean(firsts) == pytest.approx(law.mean(), abs=15)
    assert np.std(firsts) == pytest.approx(law.std(), rel=0.1)


def draws(sample):
    random = np.random.default_rng(5)
    samples = [sample.resample(random), sample.resample(random, 0.5, replace=False)]
    return [rows(drawn.without_assets) for drawn in (*samples, *sample.without_each_fold(3, random))]


def test_draws_depend_neither_on_the_order_of_rows_nor_on_counting_them():
    short = counted(2)
    assert draws(short) == draws(expanded(short)) == draws(short.take(slice(None, None, -1)))
    assert sorted(row for kept in draws(short)[2:] for row in kept) == sorted(2 * rows(short))


def test_assets_are_drawn_whole_whatever_their_numbers():
    values, assets = np.arange(12.0), np.arange(12) // 2
    sample = Sample(values, assets=assets)
    assert draws(sample) == draws(Sample(values[::-1], assets=assets))
    for drawn in draws(sample):
        assert all(drawn.count((value,)) == drawn.count((value + 1,)) for value in values[::2])
    assert (sample.unit_count, sample.without_assets.unit_count) == (6, 12)


def test_a_history_is_drawn_by_unit_also_where_units_have_no_rows():
    history = History(names=tuple("ABC"), start=[0] * 3, end=[9] * 3, unit=[0, 0], age=[2, 7], cost=[30, 50])
    kept = list(history.sample("bills").without_each_fold(3, np.random.default_rng(0)))
    assert sorted(sorted(sample.history.names) for sample in kept) == [["A", "B"], ["A", "C"]]
