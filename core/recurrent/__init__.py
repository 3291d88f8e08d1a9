"""The assessment of a repair history: how its rate of repairs and its bills change with age, and its forecast."""

from .assessment import Assessment, assess, wear_of
from .backtest import Backtest, Score, backtest
from .doubts import Assumption, blind_spots, doubts
from .forecast import forecast
from .recorded import mean_cumulative
from .totals import Total, total_repairs, total_spend
