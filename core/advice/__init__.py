"""What to do about a result, and the words for it. Pages, reports, workbooks and the command only show this."""

from .advice import Advice, advise
from .estimate import advised_estimator
