"""Where a dict or a pandas object meets names, its labels say which entry is which."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .callers import warn
from .symbols import is_array

Labels = Sequence[Any] | None


class Names(list[Any]):
    """Labels that are the variables' own names, so that no other variables can share them."""


class Chosen(list[Any]):
    """Columns that the user listed in an order, which holds where they meet unrelated labels."""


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


def matched(array: np.ndarray, axis: int, theirs: Labels, ours: Labels) -> tuple[Any, Labels]:
    """The array with that axis in our order, and the labels of the two together."""
    if not theirs or not ours or theirs == ours:
        return array, ours or (None if is_default(theirs or []) else theirs)
    if is_default(ours) and set(ours) != set(theirs):
        return array, theirs
    if Chosen in (type(ours), type(theirs)) and set(ours).isdisjoint(theirs):
        return array, theirs if isinstance(ours, Chosen) else ours
    if Names in (type(ours), type(theirs)) and set(ours).isdisjoint(theirs):
        names, other = (ours, theirs) if isinstance(ours, Names) else (theirs, ours)
        if not (isinstance(other, Names) or is_default(other)):
            warn(
                f"the labels {other[0]!r}, … are paired by position with the variables "
                f"{names[0]!r}, …. To pair them by label, declare the variables with index=; "
                "if the order is right, give a plain list"
            )
        return array, None if isinstance(other, Names) else names if is_default(other) else other
    return array.take(order(theirs, ours, "the other operand"), axis), ours


def gridded(array: np.ndarray, labels: Sequence[Labels], ndim: int) -> tuple[Any, Sequence[Labels]]:
    """Entries labelled by all pairs (i, j), as a matrix, if they are to meet one. Triples too."""
    keys = labels[0] if array.ndim == 1 < ndim else None
    if not keys or any(type(key) is not tuple or len(key) != ndim for key in keys):
        return array, labels
    axes = [list(dict.fromkeys(parts)) for parts in zip(*keys, strict=True)]
    places = order(keys, list(itertools.product(*axes)), "the dict or Series")
    return array[places].reshape(list(map(len, axes))), axes


def position(key: Any, labels: Labels) -> Any:
    """The position of a label, or of several. Numbers are labels if the labels are numbers."""
    if labels is None or isinstance(key, slice | bool | np.bool_):
        return key
    if is_array(key) and not isinstance(key, tuple):
        key = aligned(key, labels, "the mask") if getattr(key, "dtype", None) == np.bool_ else key
        return [position(each, labels) for each in key]
    if key in labels:
        return labels.index(key)
    numbered = isinstance(labels[0], int) and not is_default(labels)
    if isinstance(key, int | np.integer) and not numbered:
        return key
    raise NoSuchEntry(f"there is no entry {key!r}: the labels are {labels!r:.200}")


class NoSuchEntry(ValueError, IndexError):
    pass


def _few(labels: Sequence[Any]) -> str:
    return ", ".join(map(repr, labels[:6])) + ", …" * (len(labels) > 6)
