"""Histories at scale: a million work orders from file to answer, and the two main estimates against SurPyval."""

import dataclasses
import os
import tempfile
from pathlib import Path
from string import ascii_uppercase

import numpy as np

from core import History
from core.intake import Selection, extract, open_table
from core.recurrent import mean_cumulative
from core.recurrent.bills import bill_growth
from core.recurrent.power_law import power_law

from .scale import run_command
from .timing import Row, least_ms, milliseconds, multiple, timed


def _fleet(units: int, repairs: int) -> History:
    """A power law of shape 1.6, in days."""
    random = np.random.default_rng(1)
    end = random.integers(365, 4000, units).astype(float)
    unit = random.choice(units, repairs, p=end**1.6 / (end**1.6).sum())
    age = end[unit] * random.random(repairs) ** (1 / 1.6)
    return History(names=tuple(f"V{n:05}" for n in range(units)), start=0 * end, end=end, unit=unit, age=age)


def _write_fleet(folder: str, *, described: bool = False) -> tuple[Path, Path]:
    """A million orders and their register. `described` adds a column of systems and one of free text."""
    fleet = _fleet(20_000, 1_000_000)
    random = np.random.default_rng(2)
    bought = np.datetime64("2025-12-31") - fleet.end.astype("m8[D]")
    columns = {
        "Vehicle": [fleet.names[unit] for unit in fleet.unit],
        "Date": (bought[fleet.unit] + fleet.age.astype("m8[D]")).astype(str).tolist(),
        "Cost": [f"{cost:.2f}" for cost in random.lognormal(6, 1.2, fleet.repairs)],
    }
    if described:
        columns["System"] = [f"S{number}" for number in random.integers(40, size=fleet.repairs)]
        columns["Description"] = _descriptions(fleet.repairs)
    orders, assets = Path(folder, "orders.csv"), Path(folder, "assets.csv")
    orders.write_text("\n".join(map(",".join, [tuple(columns), *zip(*columns.values(), strict=True)])) + "\n")
    register = (f"{name},{day}\n" for name, day in zip(fleet.names, bought, strict=True))
    assets.write_text("Vehicle,In service\n" + "".join(register))
    return orders, assets


def _at_scale() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        paths = _write_fleet(folder)
        flags = ["history", str(paths[0]), "--assets", str(paths[1]), "--json"]
        seconds, kilobytes = min(run_command(flags) for _ in range(3))
        fitting = timed("Load and fit a million orders of 20,000 units", 3000, lambda: _load_and_fit(*paths), 3)
    whole = "The same from the command line, with forecast and backtest"
    return [fitting, (whole, "< 1 GB", f"{kilobytes / 1024:,.0f} MB, {seconds:.1f} s")]


def _descriptions(count: int) -> list[str]:
    """Six words from a vocabulary of 2,000, and a meter reading, so that hardly any two are alike."""
    random = np.random.default_rng(3)
    vocabulary = np.array(["".join(random.choice(list(ascii_uppercase), 6)) for _ in range(2000)], object)
    chances = 1 / np.arange(1, 2001)
    words = random.choice(vocabulary, (count, 6), p=chances / chances.sum()).tolist()
    readings = random.integers(10_000, size=count).tolist()
    return [f"{' '.join(row)} at {reading} h" for row, reading in zip(words, readings, strict=True)]


def _breakdowns() -> list[Row]:
    """The runs take turns, and each counts its least CPU time, so that a busy machine favours none."""
    with tempfile.TemporaryDirectory() as folder:
        orders, assets = _write_fleet(folder, described=True)
        flags = ["history", str(orders), "--assets", str(assets), "--json"]
        runs = (flags, [*flags, "--breakdown=System"], [*flags, "--breakdown=Description"])
        plain, by_column, by_words = np.min([[_cpu_seconds(run) for run in runs] for _ in range(5)], axis=0)
    return [
        (f"`history` on a million orders, with a breakdown by {name}", target, multiple(1000 * seconds, 1000 * plain))
        for name, target, seconds in (("a column", "≤ 1.2 ×", by_column), ("words", "≤ 2 ×", by_words))
    ]


def _cpu_seconds(arguments: list[str]) -> float:
    before = os.times()
    run_command(arguments)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def _load_and_fit(orders: Path, assets: Path) -> object:
    history = extract(open_table(orders), Selection("history", register=open_table(assets))).dataset("").history
    assert history
    return power_law(history), mean_cumulative(history), bill_growth(history)


def _against_surpyval() -> Row:
    from surpyval.recurrent import CrowAMSAA, NonParametricCounting

    fleet = _fleet(4000, 100_000)
    ages, units = np.append(fleet.age, fleet.end), np.append(fleet.unit, np.arange(len(fleet.names)))
    censored = (np.arange(len(ages)) >= fleet.repairs).astype(int)

    def ours() -> tuple[float, float]:
        history = dataclasses.replace(fleet)  # a new one, of which nothing is remembered
        return power_law(history).shape, mean_cumulative(history).mean[-1]

    def theirs() -> tuple[float, float]:
        law, curve = CrowAMSAA.fit(ages, units, censored), NonParametricCounting.fit(ages, units, censored)
        return law.params[1], curve.mcf_hat[-1]

    own, other = least_ms(ours, theirs, repeats=5)
    gap = np.abs(np.divide(theirs(), ours()) - 1).max()
    return (
        "Power law and mean cumulative function, 100,000 repairs of 4,000 units: SurPyval",
        "≥ 8 ×",
        f"{other / own:,.0f} × faster ({milliseconds(own)} against {milliseconds(other)}; answers differ by {gap:.0e})",
    )


def measure() -> list[Row]:
    return [*_at_scale(), *_breakdowns(), _against_surpyval()]
