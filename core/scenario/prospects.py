"""Which questions a file can answer."""

from typing import Any

from ..data.dataset import Dataset
from ..data.kinds import KINDS
from ..errors import InputError
from ..intake import AmbiguityError
from ..models import Model


def obstacle(family: type[Model[Any]], read: Dataset | InputError | None) -> str | None:
    """Why a file, `read` as the model's kind of data, is no use to it. A question about the file is no obstacle."""
    needs = f"It needs {family.needs[0].lower()}{family.needs[1:]}"
    if not isinstance(read, Dataset):
        return None if isinstance(read, AmbiguityError) and read.is_choice else needs
    try:
        read.view(KINDS[family.data_kind].view or "ages")
    except InputError as error:
        return str(error)
    return None
