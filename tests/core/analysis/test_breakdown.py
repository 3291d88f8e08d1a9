"""Breakdowns, downtime, repeats and the units that stand out, against brute force and simulation."""

import re
from collections import Counter

import numpy as np
import pytest

from benchmarks.ageing import Truth
from core import History
from core.analysis.downtime import downtime_of
from core.analysis.repeats import repeats
from core.analysis.standouts import standing_out
from core.analysis.words import is_free_text, mentions_in
from core.data.planned import PlannedJobs
from core.intake.cells import arrow
from core.lexicon import terms
from core.recurrent import mean_cumulative

WEAR = Truth(lambda age: 0.2 + age, lambda age: 500 * 1.05**age, spread=0.8)
ALIKE = Truth(WEAR.rate, WEAR.bill, spread=0.001)


def test_words_match_a_plain_split():
    random = np.random.default_rng(1)
    pieces = ["Boom", "boom,", "L/H", "cyl.hose", "450h", "12", "REPLACE", "the", "Ölpumpe", "(pin)", "-", ""]
    texts = [" ".join(random.choice(pieces, random.integers(5))) for _ in range(300)]
    found, filler = mentions_in(arrow.from_strings(texts)), set(terms("filler"))
    expected = Counter(
        (place, word)
        for place, text in enumerate(texts)
        for word in set(re.findall(r"\w+", text.lower()))
        if word.isalpha() and len(word) > 1 and word not in filler
    )
    assert Counter(zip(found.text.tolist(), map(found.words.__getitem__, found.word), strict=True)) == expected
    assert set(found.words) == {"boom", "cyl", "hose", "ölpumpe", "pin"}
    assert mentions_in(arrow.from_strings(["12", ""])).words == []


def test_labels_of_several_words_are_not_free_text():
    texts = arrow.from_strings([f"Fuel system {letter}" for letter in "ABCDEFGHIJKLMNOPQRST"])
    assert not is_free_text(texts, np.full(20, 30))
    assert is_free_text(texts, np.ones(20, int))


def test_the_time_down_matches_a_count_of_days():
    random = np.random.default_rng(2)
    start, end = random.integers(0, 30, 6), random.integers(60, 100, 6)
    unit = random.integers(5, size=50)
    age, downtime = random.integers(start[unit], end[unit]), random.integers(0, 12, 50).astype(float)
    still_down = np.arange(50) == 0
    downtime[:3] = np.nan
    planned = PlannedJobs(unit=unit[40:], age=age[40:], downtime=downtime[40:])
    repairs = {"unit": unit[:40], "age": age[:40], "downtime": downtime[:40], "still_down": still_down[:40]}
    found = downtime_of(History(names=tuple("ABCDEF"), start=start, end=end, planned=planned, **repairs))

    is_down = np.zeros((6, 100), bool)
    for job in range(50):
        length = 100 if still_down[job] else int(np.nan_to_num(downtime[job]))
        is_down[unit[job], age[job] : min(age[job] + length, end[unit[job]])] = True
    assert found.down == pytest.approx(is_down.sum(axis=1))
    assert found.fleet_availability == pytest.approx(1 - is_down.sum() / (end - start).sum())
    assert found.mttr[1] == pytest.approx(np.nanmean(downtime[:40][unit[:40] == 1]))
    assert found.is_down[unit[0]] and found.availability[5] == 1 and np.isnan(found.mtbf[5])


def test_busy_and_old_units_do_not_pass_for_repeaters():
    history = WEAR.records(np.random.default_rng(3), 400)[0]
    found = repeats(history, 0.02)
    assert found.share == pytest.approx(found.by_chance, rel=0.06) and not found.exceeds_chance
    twice = history.take_repairs(np.append(np.arange(history.repairs), np.arange(0, history.repairs, 5)))
    assert repeats(twice, 0.02).exceeds_chance


def test_dates_without_a_time_do_not_pass_for_repeats():
    random = np.random.default_rng(4)
    unit = random.integers(300, size=9000)
    day = random.integers(400, size=9000)
    first = np.array([day[unit == each].min() for each in range(300)])
    windows = {"start": 0 * first, "end": 400 - first, "from_first_record": np.ones(300, bool)}
    found = repeats(History(names=tuple(map(str, range(300))), unit=unit, age=day - first[unit], **windows), 1, 1)
    assert found.share == pytest.approx(found.by_chance, rel=0.08)


def marked(history):
    usual = mean_cumulative(history, spending=True).between(history.start, history.end)
    return standing_out(history, history.cost, usual)


def test_like_units_with_heavy_bills_seldom_stand_out():
    random = np.random.default_rng(5)
    assert np.mean([marked(ALIKE.records(random, 50)[0]).any() for _ in range(100)]) <= 0.07


def test_the_units_that_stand_out_are_the_bad_ones():
    history, frailty = WEAR.records(np.random.default_rng(6), 100)
    assert marked(history).sum() >= 3 and frailty[marked(history)].min() > 1.3
