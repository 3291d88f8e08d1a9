"""`python -m benchmarks [PART…]` prints a Markdown table of every part, or of those named."""

import importlib
import sys

PARTS = ("peers", "solvers", "fleet", "ageing", "reading", "scale", "history", "forecast", "repair_effect", "dashboard")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()!r}. The parts are {', '.join(PARTS)}.")
print("| work | target | measured |\n|---|---|---|")
for part in sys.argv[1:] or PARTS:
    for row in importlib.import_module(f"benchmarks.{part}").measure():
        print(f"| {' | '.join(row)} |", flush=True)
