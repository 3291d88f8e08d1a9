"""The repair-cost limit policy: how much to spend on a repair before giving up and ordering a spare.

A repair with the random cost X is given up when it has cost v. With p = P(X ≤ v), the mean time out of service in one
cycle is D = m_s·p + (m_u + L)(1 − p), and by the renewal-reward theorem the long-run cost per unit of time is

    [E min(X, v) + k_f·D + c·(1 − p)] / (m_f + D).

Here m_f is the mean life, m_s the repair time, m_u the abandon time, L the lead time, c the order cost and k_f the
downtime cost. The best v is found by a tangent to the scaled total time on test (TTT) curve of X: see `core.ttt`.

Source: T. Dohi, N. Kaio and S. Osaki, "A geometrical solution method for repair-limit replacement policies" (in
Japanese).
"""

import math
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from ..arrays import Flags, Floats
from ..parameters import Parameter, option, parameter
from ..ttt import Affine, Ratio
from ..units import Unit
from .base import Method
from .shared.repair_limit import RepairLimit

_LIMIT = Parameter("limit", "Repair-cost limit", "v", "The most that is spent on one repair.", Unit.MONEY)
_DOWNTIME = attrgetter("mean_downtime")


@dataclass(frozen=True, kw_only=True)
class CostLimit(RepairLimit):
    """The repair-cost limit: how much to spend on a repair before giving up and ordering a spare.

    Solve it on the costs of past repairs, one for each job: `read_sample("repairs.csv", "cost", column="Cost")`, a
    `Sample`, or a distribution. A repaired unit and a spare are both taken to be as good as new. Give every time in one
    unit, such as days, and all money in the currency of the data.

    Examples
    --------
    >>> from repairlimit import CostLimit, Sample, advise
    >>> model = CostLimit(mean_life=60, repair_time=3, abandon_time=1, lead_time=1, order_cost=500, downtime_cost=20)
    >>> result = model.solve(Sample([50, 80, 120, 150, 4000]))
    >>> result.limit  # the exact optimum on these five jobs
    150.0
    >>> advise(result).policy  # the limit to act on, from a smooth estimate and in round numbers
    {'limit': 250.0}
    """

    command = "cost-limit"
    title = "Repair-cost limit"
    question = "How much should we spend on a repair before ordering a spare?"
    needs = "Past repair costs, one per job."
    data_kind = "cost"
    policy_settings = present_settings = (_LIMIT,)
    instructions = (
        "Repair up to {limit}, then stop and order a spare.",
        "Repair if the quote is at most {limit}; otherwise order a spare.",
    )
    why_b_is_right = "giving up and waiting for a spare takes longer than finishing a repair"
    explanation = Method(
        story=(
            "A failed unit is repaired until the job is done or has cost v. In the second case it is scrapped and a "
            "spare is ordered. Both ways it returns as good as new, so the long-run cost is one cycle's expected "
            "cost over its expected length. Each is a straight-line function of the point (p, φ) on the scaled TTT "
            "curve, and both vanish at B: lines through B are lines of equal cost, and the best one just touches "
            "the curve. The Z test compares B with the tangent at O, and says whether always replacing is best; the I "
            "test does the same at U for always repairing. Either point is at infinity if its tangent is level or "
            "upright."
        ),
        formulas=(
            (
                "The scaled TTT curve of the repair cost X, with mean m",
                r"p = F(v), \qquad \varphi = \frac{E\min(X, v)}{m}",
            ),
            ("Time out of service in a cycle", r"D = m_s\,p + (m_u + L)(1 - p), \qquad d = m_s - m_u - L"),
            ("Problem I: cost per cycle", r"E_C = m\,\varphi + k_f D + c\,(1 - p)"),
            ("Problem II: cost per unit time", r"\frac{E_C}{E_T}, \qquad E_T = m_f + D"),
            ("Point B", r"B = \left(-\frac{m_f + m_u + L}{d},\ \frac{(k_f d - c)\,m_f - c\,m_s}{d\,m}\right)"),
            (
                "Z and I, from the slopes s₀ and s₁ of the tangents at O = (p₀, 0) and U = (1, 1)",
                r"Z = \left(p_0 + \frac{y_B}{s_0},\ y_B\right), \qquad I = \bigl(x_B,\ 1 + (x_B - 1)\,s_1\bigr)",
            ),
            ("With quotes, the Lorenz curve takes the place of φ", r"\varphi = \frac{E[X;\ X \le v]}{m}"),
        ),
        assumptions=(
            "A repaired unit and a spare are both as good as new.",
            "Repair costs are independent from job to job, and the future resembles the data.",
            "A repair's duration depends only on whether it finishes, not on what it costs.",
            "Money is not discounted.",
            "The paper assumes that a repair takes longer than giving up and waiting (A-1: d > 0), and that a spare "
            "costs more than that extra downtime (A-2: c > k_f·d). Neither is needed here. At d = 0, B is at infinity.",
        ),
        source="T. Dohi, N. Kaio and S. Osaki, 修理限界取替え方策に対する幾何学的解法 (A geometrical solution "
        "method for repair-limit replacement policies; in Japanese), Hiroshima University and Hiroshima Shudo "
        "University.",
        departures=(
            "The numerator of the paper's equation (19) is misprinted. We use φ − y_B, as its own (31) does.",
            "We minimise the cost itself and use B for the picture, since the least slope from B is the wrong point "
            "once A-1 fails.",
        ),
    )

    repair_time: float = parameter(
        "Repair time",
        "m_s",
        "The mean duration of a repair that is finished (MTTR).",
        Unit.TIME,
        is_wait=True,
        from_history=_DOWNTIME,
    )
    abandon_time: float = parameter(
        "Abandon time", "m_u", "The mean time lost on a repair that is given up.", Unit.TIME, is_wait=True
    )
    per_cycle: bool = option("Cost per failure", "Minimise the cost of each failure, not the cost per unit of time.")

    @property
    def cost_unit(self) -> Unit:
        return Unit.MONEY if self.per_cycle else Unit.MONEY_PER_TIME

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        times = {"mean_life": 100.0, "lead_time": 5.0, "repair_time": 10.0, "abandon_time": 2.0}
        return times | {"order_cost": 3 * typical, "downtime_cost": typical / 20}

    def _coefficients(
        self,
        mean_life: Floats,
        lead_time: Floats,
        order_cost: Floats,
        downtime_cost: Floats,
        repair_time: Floats,
        abandon_time: Floats,
    ) -> Ratio:
        wait = abandon_time + lead_time
        cost = Affine(finished=downtime_cost * repair_time, stopped=downtime_cost * wait + order_cost, area=1.0)
        if self.per_cycle:
            length = Affine(finished=1.0, stopped=1.0, area=0.0)
        else:
            length = Affine(finished=mean_life + repair_time, stopped=mean_life + wait, area=0.0)
        return Ratio(cost, length)

    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        return np.where(done, self.repair_time, self.abandon_time), used

    def assumption_notes(self) -> tuple[str, ...]:
        """A note for the planner if the paper's assumption A-1 or A-2 fails at these figures."""
        extra = self.repair_time - self.abandon_time - self.lead_time
        if math.isclose(self.repair_time, self.abandon_time + self.lead_time, rel_tol=1e-14):
            return (
                "A repair takes exactly as long as giving up and waiting, so downtime plays no part in the choice.",
            )
        if extra < 0:
            return ("Giving up and waiting takes longer than finishing a repair, so downtime favours repairing.",)
        if self.order_cost <= self.downtime_cost * extra:
            return ("A spare costs no more than the extra downtime of a repair, so even a free repair is no cheaper.",)
        return ()
