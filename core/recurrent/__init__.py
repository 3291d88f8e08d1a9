"""Recurrent events: how a history's rate of repairs and its bills change with age, and its forecast.

The model is a non-homogeneous Poisson process (NHPP) with a gamma frailty for each unit. Start at `assessment`.
"""

from .assessment import Assessment, assess, wear_of
from .backtest import Backtest, Score, backtest
from .doubts import Assumption, blind_spots, doubts
from .forecast import forecast
from .recorded import mean_cumulative
from .totals import Total, total_repairs, total_spend
