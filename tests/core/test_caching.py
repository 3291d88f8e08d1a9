from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from core.caching import cached_property


def test_two_instances_compute_at_the_same_time_and_each_only_once():
    both_inside = Barrier(2)

    class Solve:
        @cached_property
        def result(self):
            return both_inside.wait(timeout=20)

    solves = Solve(), Solve()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda solve: solve.result, solves))
    assert sorted(results) == [0, 1] and [solve.result for solve in solves] == results
