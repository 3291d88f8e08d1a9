import math

import numpy as np
import pytest
from scipy import stats

from core.errors import InputError
from core.laws import Gamma, Hyperexponential, Lognormal, Sample, Weibull
from core.laws.smoothing.blend import smooth
from core.laws.smoothing.cells import LogSample
from core.models import AgeReplacement, TimeLimit

MODEL = TimeLimit(mean_life=10, lead_time=0.2, repair_rate=1, downtime_cost=0.5, order_cost=2)


def watched(random, count, late=False):
    """Weibull(2, 1) lifetimes, censored at random and perhaps entering late."""
    lives = random.weibull(2, count)
    entry = random.exponential(0.5, count) * (random.random(count) < 0.7) * late
    stops, seen = entry + random.exponential(1.5, count), lives > entry
    return Sample(np.minimum(lives, stops)[seen], (lives <= stops)[seen], entry[seen])


AWKWARD = {
    "one value": Sample([5]),
    "two values": Sample([1, 9]),
    "all equal": Sample([5, 5, 5, 5]),
    "nearly equal": Sample([1, 1 + 1e-5, 1 + 3e-5]),
    "zeros and one value": Sample([0, 0, 3]),
    "zeros": Sample([0, 0, 1, 2, 2, 7]),
    "far apart": Sample([1e-90, 1, 2, 3, 1e90]),
    "all censored": Sample([1, 2, 3], event=[0, 0, 0]),
    "one ending": Sample([1, 2, 3], event=[0, 1, 0]),
    "censored at a tie": Sample([1, 4, 4, 4], event=[1, 1, 1, 0]),
    "all late": Sample([3, 4, 6, 9], entry=[1, 2, 2, 5]),
    "a gap in the watch": Sample([1, 6, 7, 9], entry=[0, 5, 5, 5]),
}


@pytest.mark.parametrize("sample", AWKWARD.values(), ids=AWKWARD)
def test_any_sample_gives_a_distribution_that_models_can_use(sample):
    smoothed = smooth(sample)
    table = smoothed.table
    assert table.ages[0] == 0 and (np.diff(table.ages) > 0).all()
    assert table.survival[0] == pytest.approx(np.mean(sample.values > 0))
    assert (np.diff(table.survival) <= 0).all() and table.survival[-1] >= 0
    assert table.complete == sample.finished[sample.values == sample.values.max()].all()
    assert table.complete != any("tail is unseen" in note for note in smoothed.notes)
    for model in (MODEL, AgeReplacement(preventive_cost=1, failure_cost=5)):
        assert math.isfinite(model.solve(smoothed).cost)


def test_all_zeros_are_refused_by_the_model():
    with pytest.raises(InputError, match="Every value is 0"):
        MODEL.solve(smooth(Sample([0, 0])))


def test_equal_lifetimes_are_replaced_just_in_time():
    result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(smooth(Sample([5, 5, 5, 5])))
    assert (result.limit, result.cost) == pytest.approx((5, 1 / 5))


@pytest.mark.parametrize("factor", [1e-6, 60, 1e9])
def test_units_and_row_order_do_not_matter(factor):
    random = np.random.default_rng(1)
    sample = watched(random, 60, late=True)
    order = random.permutation(len(sample))
    other = Sample(factor * sample.values[order], sample.event[order], factor * sample.entry[order])
    ages = np.linspace(0, 2, 50)
    assert smooth(other).table.survival_at(factor * ages) == pytest.approx(smooth(sample).table.survival_at(ages))


def test_cells_count_endings_and_time_at_risk():
    data = LogSample.of(Sample(np.exp([0.5, 1.25, 1.5]), event=[1, 0, 1], entry=[0, 0, math.exp(0.75)]))
    cells = data.cells(np.array([0.0, 1.0, 2.0]))
    assert cells.endings.tolist() == [1, 1]
    assert cells.exposure == pytest.approx([0.5 + 1 + 0.25, 0.25 + 0.5])


@pytest.mark.parametrize("late", [False, True])
def test_censoring_and_late_entry_are_allowed_for(late):
    table = smooth(watched(np.random.default_rng(2), 4000, late)).table
    ages = np.linspace(0, 1.8, 30)
    assert table.survival_at(ages) == pytest.approx(stats.weibull_min(2).sf(ages), abs=0.025)


def test_nothing_ends_before_the_watch_begins():
    smoothed = smooth(Sample([3, 4, 6, 9], entry=[2, 2, 2, 5]))
    assert smoothed.table.survival_at(1.9) == 1
    assert "No unit was watched before 2" in smoothed.notes[0]


def test_rounded_values_give_a_round_limit():
    values = np.ceil(np.random.default_rng(3).lognormal(-0.5, 1.3, 300) * 2) / 2
    assert MODEL.solve(smooth(Sample(values))).limit in values


@pytest.mark.parametrize("count", [1000, 100_000])
def test_it_converges_to_the_data_whatever_their_shape(count):
    random = np.random.default_rng(4)
    values = random.choice([0.1, 0.5, 2, 9], count, p=[0.4, 0.3, 0.2, 0.1]) * random.uniform(1, 1.1, count)
    sample, ages = Sample(values), np.geomspace(0.05, 12, 500)
    smoothed = smooth(sample)
    expected = stats.ecdf(values).sf.evaluate(ages)
    assert smoothed.table.survival_at(ages) == pytest.approx(expected, abs=1.2 / math.sqrt(count))
    assert MODEL.solve(smoothed).cost == pytest.approx(MODEL.solve(sample).cost, rel=4 / math.sqrt(count))


def test_a_rising_hazard_means_always_repair():
    assert MODEL.solve(smooth(Sample(np.random.default_rng(5).weibull(3, 100)))).verdict == "always repair"


@pytest.mark.parametrize("size", [10, 30])
def test_it_has_far_less_regret_than_the_plot(size):
    random, regrets = np.random.default_rng(size), []
    for law in (Weibull(0.7, 0.8), Lognormal(-0.5, 1.4), Gamma(2, 0.5), Hyperexponential(0.7, 0.2, 3)):
        least = MODEL.solve(law).cost
        for _ in range(20):
            sample = Sample(law.draw(random, size))
            regrets.append([MODEL.solve(source).cost_under(law) / least - 1 for source in (sample, smooth(sample))])
    plot, smoothed = np.mean(regrets, axis=0)
    assert smoothed < 0.7 * plot
