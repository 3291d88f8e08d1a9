"""The repair-time limit policy: how long to keep repairing before giving up and ordering a spare.

A repair with the random duration X is given up when it has taken the time t. With p = P(X ≤ t) and M = E min(X, t), the
renewal-reward theorem gives the long-run cost per unit of time as

    [(k_r + k_f)·M + (k_f·L + c)(1 − p)] / [m_f + M + L·(1 − p)].

Here m_f is the mean life, L the lead time, c the order cost, k_r the repair rate and k_f the downtime cost. The best t
is found by a tangent to the scaled total time on test (TTT) curve of X: see `core.ttt`.

Source: a conference paper in Japanese on the repair-limit replacement problem, which interpolates the scaled TTT plot
with a natural spline. `TimeLimit.explanation` says what is known of it.
"""

from dataclasses import dataclass

from ..arrays import Flags, Floats
from ..parameters import Parameter, parameter
from ..ttt import Affine, Ratio
from ..units import Unit
from .base import Method
from .shared.repair_limit import RepairLimit

_LIMIT = Parameter("limit", "Repair-time limit", "t", "The longest that one repair may run.", Unit.TIME)


@dataclass(frozen=True, kw_only=True)
class TimeLimit(RepairLimit):
    """The repair-time limit: how long to keep repairing before giving up and ordering a spare.

    Solve it on the durations of past repairs, one for each job: `read_sample("jobs.csv", "duration", column="Hours")`,
    a `Sample`, or a distribution. Mark a job that was given up as right-censored, with `event_column` or `event`. A
    repaired unit and a spare are both taken to be as good as new. Give every time and every rate in the unit of the
    durations: if those are hours, the mean life is in hours too.

    Examples
    --------
    >>> from repairlimit import Sample, TimeLimit, advise
    >>> model = TimeLimit(mean_life=200, lead_time=3, order_cost=800, repair_rate=60, downtime_cost=50)
    >>> result = model.solve(Sample([1, 2, 3, 5, 60]))
    >>> result.limit  # the exact optimum on these five jobs
    5.0
    >>> advise(result).policy  # the limit to act on, from a smooth estimate and in round numbers
    {'limit': 5.5}
    """

    command = "time-limit"
    title = "Repair-time limit"
    question = "How long should we keep repairing before ordering a spare?"
    needs = "Past repair durations, with the jobs that were given up marked."
    data_kind = "duration"
    policy_settings = present_settings = (_LIMIT,)
    instructions = (
        "Repair for up to {limit}, then stop and order a spare.",
        "Repair if the job will take at most {limit}; otherwise order a spare.",
    )
    why_b_is_right = "a spare costs less than repair work that lasts as long as the wait for it"
    explanation = Method(
        story=(
            "A repair that is still running at time t is given up, and a spare arrives after the lead time. Both ways "
            "the unit returns as good as new. A cycle's expected cost and length are straight-line functions of the "
            "point (p, φ) on the scaled TTT curve of repair times, so the best limit is where a line through B just "
            "touches the curve. The spline estimator has four steps: draw the TTT plot, pass a natural cubic spline "
            "through it, find the best p on that spline, and turn p into a time by inverting a second spline "
            "through the empirical distribution."
        ),
        formulas=(
            (
                "The scaled TTT curve of the repair time X, with mean m",
                r"p = F(t), \qquad \varphi = \frac{E\min(X, t)}{m}",
            ),
            (
                "Cost per unit time",
                r"\frac{(k_r + k_f)\,m\,\varphi + (k_f L + c)(1 - p)}{m_f + m\,\varphi + L\,(1 - p)}",
            ),
            (
                "Point B",
                r"B = \left(1 + \frac{(k_r + k_f)\,m_f}{k_r L - c},\ \frac{(k_f L + c)\,m_f}{(k_r L - c)\,m}\right)",
            ),
            (
                "With durations known up front, the Lorenz curve takes the place of φ",
                r"\varphi = \frac{E[X;\ X \le t]}{m}",
            ),
        ),
        assumptions=(
            "A repaired unit and a spare are both as good as new.",
            "Repair times are independent from job to job, and the future resembles the data.",
            "A repair costs the same for each unit of time. Money is not discounted.",
            "Jobs in the data were given up for reasons unrelated to how much longer they would have taken.",
            "The paper assumes k_r·L < c. That is not needed here: without it B lies to the right, or at infinity.",
        ),
        source="A conference paper in Japanese, ending on page 71, that interpolates the scaled TTT plot "
        "(標準TTTプロット) with an N-spline for the repair-limit replacement problem (修理限界取替え問題).",
        departures=(
            "The Weibull parameters of the paper's example are hard to read. We take shape 0.6 and scale 1.5, and "
            "draw our own samples, since it lists none.",
            "The paper finds that the spline estimates the least cost more closely. We measure what the chosen limit "
            "truly costs, and by that the spline chooses no better than the plain plot: see the Accuracy page.",
        ),
    )

    repair_rate: float = parameter(
        "Repair rate",
        "k_r",
        "The cost of labour and the shop for each unit of time in repair, without the downtime cost.",
        Unit.MONEY_PER_TIME,
    )

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        rates = {"repair_rate": 50.0, "downtime_cost": 50.0}
        return rates | {"mean_life": 50 * typical, "lead_time": typical / 2, "order_cost": 100 * typical}

    def _coefficients(
        self, mean_life: Floats, lead_time: Floats, order_cost: Floats, downtime_cost: Floats, repair_rate: Floats
    ) -> Ratio:
        cost = Affine(finished=0.0, stopped=downtime_cost * lead_time + order_cost, area=repair_rate + downtime_cost)
        length = Affine(finished=mean_life, stopped=mean_life + lead_time, area=1.0)
        return Ratio(cost, length)

    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        return used, self.repair_rate * used

    def assumption_notes(self) -> tuple[str, ...]:
        if self.repair_rate * self.lead_time < self.order_cost:
            return ()
        return ("A spare costs no more than repairing for as long as it takes to arrive.",)
