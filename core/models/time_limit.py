"""The repair-time limit: how long to keep repairing before giving up and ordering a spare."""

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
    """How long to keep repairing before giving up and ordering a spare. Solve it on repair times.

    In the data's unit of time: `mean_life` between failures, and `lead_time` of a spare. `order_cost` is the spare's
    price; `repair_rate` and `downtime_cost` are money per unit of time. With `quoted` a job's length is known at once.

    >>> from ..laws import Sample
    >>> model = TimeLimit(mean_life=200, lead_time=3, order_cost=800, repair_rate=60, downtime_cost=50)
    >>> model.solve(Sample([1, 2, 3, 5, 60])).limit
    5.0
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
        "Repair rate", "k_r", "Labour and shop cost for each unit of time in repair.", Unit.MONEY_PER_TIME
    )

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        rates = {"repair_rate": 50.0, "downtime_cost": 50.0}
        return rates | {"mean_life": 50 * typical, "lead_time": typical / 2, "order_cost": 100 * typical}

    def _coefficients(
        self, mean_life: Floats, lead_time: Floats, order_cost: Floats, downtime_cost: Floats, repair_rate: Floats
    ) -> Ratio:
        cost = Affine(0.0, downtime_cost * lead_time + order_cost, repair_rate + downtime_cost)
        return Ratio(cost, Affine(mean_life, mean_life + lead_time, 1.0))

    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        return used, self.repair_rate * used

    def assumption_notes(self) -> tuple[str, ...]:
        if self.repair_rate * self.lead_time < self.order_cost:
            return ()
        return ("A spare costs no more than repairing for as long as it takes to arrive.",)
