"""A warning for independent variables that were probably meant to be one, or to move together."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .affine import Affine
from .callers import warn
from .distributions import is_distribution
from .labels import labels_of
from .sources import Source


def origin_of(table: Any) -> Any:
    """What all cuts from one table share: pandas's index, or the matrix that NumPy's views show."""
    if hasattr(table, "iloc") and labels_of(table):
        return table.index
    whole = getattr(table, "base", None)
    if not isinstance(whole, np.ndarray) or whole.ndim != 2:
        return None
    return whole if whole.size > np.size(table) and len(table) in whole.shape else None


def warn_of_twins(places: Iterable[tuple[str, Iterable[Any]]], within: bool = True) -> None:
    """`places` names groups of entries. Unless `within`, a distribution may repeat inside one."""
    met: dict[Source, str] = {}
    for place, entries in places:
        for entry in entries:
            for source, _ in entry.terms if isinstance(entry, Affine) else ():
                if source.origin is not None:
                    met.setdefault(source, place)
    first: dict[int, str] = {}
    indexes: list[Any] = []
    said: set[int] = set()
    for source, place in met.items():
        origin = source.origin
        if hasattr(origin, "is_"):  # each cut has its own view of the index
            origin = next((index for index in indexes if index.is_(origin)), origin)
            indexes += [origin] * (id(origin) not in first)
        earlier, law = first.get(id(origin)), is_distribution(origin)
        if earlier is None:
            first[id(origin)] = place
        elif id(origin) not in said and (within or not law or earlier != place):
            said.add(id(origin))
            warn(
                _message(law, f"in {place}" if earlier == place else f"in {earlier} and in {place}")
            )
    for source in met if said else ():
        source.origin = None  # once is enough


def _message(law: bool, where: str) -> str:
    if law:
        return (
            f"the same distribution is written twice, {where}, and makes an independent variable "
            "each time. For one shared variable, write d = tl.Random(distribution) and use d. If "
            "they are independent, write tl.Random(distribution) in each place"
        )
    return (
        f"two tl.Scenarios cut from one table, {where}, are independent, as two tl.Random are: "
        "each row of one meets each row of the other. To keep the rows together, write "
        "xi = tl.Scenarios(table) and use its columns. If they are independent, give plain lists"
    )
