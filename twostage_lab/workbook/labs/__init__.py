"""The labs, one a file. The file's name is the name that `open_lab` takes."""

import importlib
import pkgutil

from twostage_lab.workbook.lab import Lab


def names() -> list[str]:
    """Every lab. `town`, and files whose names start with an underscore, hold helpers."""
    files = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(name for name in files if name != "town" and not name.startswith("_"))


def find(name: str) -> type[Lab]:
    """The one subclass of `Lab` that the file `name` defines."""
    if name not in names():
        raise ValueError(f"There is no lab {name!r}. The labs are: {', '.join(names())}.")
    module = importlib.import_module(f"{__name__}.{name}")
    (lab,) = (
        item
        for item in vars(module).values()
        if isinstance(item, type) and issubclass(item, Lab) and item.__module__ == module.__name__
    )
    return lab
