"""Where a dict or a pandas object meets names, its labels say which entry is which."""

from collections.abc import Mapping, Sequence
from typing import Any


def labels_of(value: Any) -> list[list[Any]]:
    """The labels along each axis of a dict, a Series or a DataFrame. Anything else has none."""
    if isinstance(value, Mapping):
        return [list(value)]
    return [list(axis) for axis in value.axes] if hasattr(type(value), "iloc") else []


def is_default(labels: Sequence[Any]) -> bool:
    """Whether these are the labels 0, 1, … that pandas gives unasked."""
    return all(type(label) is int and label == i for i, label in enumerate(labels))


def order(labels: Sequence[Any], names: Sequence[Any], what: str) -> list[int]:
    """For each name, the position of its label. Default labels keep their positions."""
    place, wanted = {label: i for i, label in enumerate(labels)}, set(names)
    if list(labels) == list(names) or (is_default(labels) and set(place) != wanted):
        return list(range(len(labels)))
    faults = {
        "lacks": [name for name in names if name not in place],
        "has the unknown": [label for label in place if label not in wanted],
        "repeats": [label for i, label in enumerate(labels) if place[label] != i],
    }
    if any(faults.values()) or len(labels) != len(names):
        found = " and ".join(f"{fault} {_few(some)}" for fault, some in faults.items() if some)
        raise ValueError(
            f"the labels of {what} do not match {_few(names)}: it {found or 'has too few'}. "
            "Mend the labels, or give a plain list to pair by position"
        )
    return [place[name] for name in names]


def aligned(value: Any, names: Sequence[Any], what: str) -> Any:
    """A dict, a Series or the columns of a DataFrame in the order of `names`, without labels.

    Anything else comes back as it is. The caller checks the length of what pairs by position.
    """
    labels = labels_of(value)
    if not labels:
        return value
    positions = order(labels[-1], names, what)
    if len(labels) == 2:
        return value.to_numpy()[:, positions]
    entries = list(value.values() if isinstance(value, Mapping) else value)
    return [entries[i] for i in positions]


def _few(labels: Sequence[Any]) -> str:
    return ", ".join(map(repr, labels[:6])) + ", …" * (len(labels) > 6)
