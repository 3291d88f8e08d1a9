"""The fleet plan: its speed, what a plan made from few records loses, and how often chance makes it order a sale."""

import compileall
import dataclasses
import statistics
import subprocess
import sys
import tempfile
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from core import FleetPlan, History, Lognormal, Sample, Weibull

from .serving import CHROMIUM_FLAGS, ROOT, find_chromium, serve
from .timing import Row, least_ms, multiple, timed

BILLS = Lognormal(6.3, 1.2)
PRICES: dict[str, Any] = {"replacement_cost": 40_000, "discount_rate": 0.06, "lead_time": 0.2, "downtime_cost": 30_000}


def synthetic_history(
    random: np.random.Generator, units: int, law: Weibull, growth: float = 0.0, years: float = 4, spread: float = 0.0
) -> History:
    """In years, with units up to 12 years old. `spread` is the standard deviation of the log of their factors."""
    end = random.uniform(0.5, 12, units)
    start = np.maximum(end - years, 0)
    low, high = law.cumulative_hazard(start), law.cumulative_hazard(end)
    unit = np.repeat(np.arange(units), random.poisson((high - low) * random.lognormal(0, spread, units)))
    age = np.clip(law.age_at(random.uniform(low[unit], high[unit])), start[unit], end[unit])
    return History(
        names=tuple(f"U{number}" for number in range(units)),
        start=start,
        end=end,
        unit=unit,
        age=age,
        cost=BILLS.draw(random, len(age)) * (1 + growth) ** age,
        as_of=date(2025, 12, 31),
        units_per_year=1,
    )


def regrets(law: Weibull, growth: float, fleets: int, **prices: Any) -> list[float]:
    """For each fleet of 40 units, how much more the plan from its records truly costs than the best one."""
    every_bill = Sample(BILLS.quantile((np.arange(20_000) + 0.5) / 20_000))
    truth = FleetPlan(**prices, cost_growth=growth, units_per_year=1, costs=every_bill)
    random, least = np.random.default_rng(1), truth.solve(law).cost
    plans = (FleetPlan(**prices).solve(synthetic_history(random, 40, law, growth)) for _ in range(fleets))
    return [dataclasses.replace(plan, model=truth).cost_under(law) / least - 1 for plan in plans]


def false_alarms(fleets: int) -> tuple[float, float]:
    """Where nothing ages: the share of fleets taken to age, and the share told to sell any unit."""
    random, model, ageing, orders = np.random.default_rng(2), FleetPlan(**PRICES), 0, 0
    for _ in range(fleets):
        fleet = model.solve(synthetic_history(random, 40, Weibull(1, 0.3), spread=0.3)).on_shown_ageing().fleet
        assert fleet
        ageing, orders = ageing + fleet.is_ageing, orders + bool(fleet.due.any())
    return ageing / fleets, orders / fleets


def _export(units: int, orders: int) -> bytes:
    """About that many dated orders, with each unit's first day in service beside them."""
    history = synthetic_history(
        np.random.default_rng(1), units, Weibull(1.6, 0.46 * (50 * units / orders) ** 0.625), 0.05, spread=0.3
    )
    bought = (np.datetime64("2025-12-31") - (365.25 * history.end).astype("m8[D]"))[history.unit]
    days = bought + (365.25 * history.age).astype("m8[D]")
    assert history.cost is not None
    rows = map(
        "V{},{},{:.2f},{}\n".format, history.unit.tolist(), days.astype(str), history.cost.tolist(), bought.astype(str)
    )
    return ("Vehicle,Date,Cost,In service\n" + "".join(rows)).encode()


def _plan_command(path: Path, prices: dict[str, Any]) -> list[Any]:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in prices.items()]
    return [Path(sys.executable).with_name("repairlimit"), "fleet-plan", path, "--time-unit=years", *flags, "--json"]


def command_at_scale() -> Row:
    compileall.compile_dir(ROOT / "core", quiet=1)  # as pip did for pandas, and would for an installed copy
    with tempfile.TemporaryDirectory() as folder:
        path, content = Path(folder, "orders.csv"), _export(20_000, 1_000_000)
        path.write_bytes(content)
        ours = _plan_command(path, PRICES | {"replacement_cost": 80_000})
        bare = [sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", path]
        times = least_ms(*(partial(subprocess.check_output, command) for command in (ours, bare)), repeats=3)
    orders = content.count(b"\n") - 1
    return f"Fleet plan from the command, {orders:,} orders of 20,000 units", "≤ 6 × pandas.read_csv", multiple(*times)


def many_classes() -> Row:
    header, *rows = _export(2000, 40_000).decode().splitlines()
    with tempfile.TemporaryDirectory() as folder:
        commands = []
        for count in (200, 20):
            path = Path(folder, f"{count}.csv")
            classed = (f"{row},C{int(row[1:].partition(',')[0]) % count}" for row in rows)
            path.write_text("\n".join([f"{header},Class", *classed]))
            commands.append([*_plan_command(path, PRICES), "--group=Class"])
        times = least_ms(*(partial(subprocess.check_output, command) for command in commands), repeats=3)
    return "Fleet plan from the command, 2,000 units in 200 classes", "≤ 3 × in 20 classes", multiple(*times)


def slider() -> Row:
    from playwright.sync_api import expect, sync_playwright

    from .dashboard import open_page, slide_and_rest

    with (
        sync_playwright() as playwright,
        serve(ROOT / "benchmarks" / "bare_page.py") as (bare_url, _),
        serve(ROOT / "app.py") as (url, _),
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        bare, page = (
            open_page(browser, bare_url),
            open_page(browser, f"{url}/fleet-plan?lead_time=0.2&downtime_cost=30000"),
        )
        page.get_by_role("radio", name="Upload").click()
        upload: Any = {"name": "fleet.csv", "mimeType": "text/csv", "buffer": _export(2000, 40_000)}
        page.locator("input[type=file]").first.set_input_files(upload)
        expect(page.get_by_test_id("stMain")).to_contain_text("fleet.csv", timeout=120_000)
        rounds = [
            (slide_and_rest(page, move, "Price of a new unit"), slide_and_rest(bare, move)) for move in range(24)
        ][4:]
    own, plain = map(statistics.median, zip(*rounds, strict=True))
    return "Fleet plan, slider release to chart redrawn, 2,000 units", "≤ 3 × a bare page", multiple(own, plain)


def accuracy() -> list[Row]:
    fleets: dict[str, tuple[Weibull, float, dict[str, Any]]] = {
        "price alone": (Weibull(1.6, 0.9), 0.05, {"replacement_cost": 40_000}),
        "with a lead time and discounting": (Weibull(1.6, 0.9), 0.05, PRICES),
        "slow wear, with resale": (Weibull(1.3, 0.4), 0.1, PRICES | {"resale_share": 0.7, "resale_loss": 0.15}),
    }
    rows = [
        (
            f"Plan from 40 units and four years, {name}: mean excess cost",
            "< 0.5%",
            f"{np.mean(regrets(law, growth, 200, **prices)):.2%}",
        )
        for name, (law, growth, prices) in fleets.items()
    ]
    ageing, orders = false_alarms(400)
    return [*rows, ("Fleets that do not age: taken to age, and told to sell a unit", "", f"{ageing:.1%}, {orders:.1%}")]


def measure() -> list[Row]:
    costs = Sample(BILLS.draw(np.random.default_rng(1), 10_000))
    model = FleetPlan(**PRICES, resale_share=0.7, resale_loss=0.2, cost_growth=0.05, units_per_year=1, costs=costs)
    solve = timed("Fleet plan, one solve on 10,000 past costs", 15, lambda: model.solve(Weibull(1.6, 0.9)))
    return [solve, command_at_scale(), many_classes(), slider(), *accuracy()]
