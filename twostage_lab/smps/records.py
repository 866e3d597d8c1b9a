"""From the bytes of an SMPS file to its records: what the three kinds of file have in common."""

from __future__ import annotations

import codecs
import io
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..support import Progress, working

MAX_BYTES = 50_000_000
INFINITE = 1e20  # MPS writers spell infinity 1e20 or 1e30

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([ed][+-]?[0-9]+)?|[+-]?inf(inity)?")
# The six fields of the fixed format start in columns 2, 5, 15, 25, 40 and 50.
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")

T = TypeVar("T")


class Refusal(ValueError):
    """A fault at a known line of a file."""


class Record(NamedTuple):
    """One line that is neither blank nor a comment."""

    file: str
    line: int
    fields: list[str]
    header: bool

    @property
    def keyword(self) -> str:
        return self.fields[0].upper()

    def locate(self, remark: str) -> str:
        return f"{self.file}, line {self.line}: {remark}"

    def refusal(self, cause: str) -> Refusal:
        return Refusal(self.locate(cause))

    def expect(self, layout: str, *counts: int) -> None:
        """Refuse the line unless it has one of these numbers of fields."""
        if len(self.fields) not in counts:
            raise self.refusal(f"expected {layout}, but found {quote(' '.join(self.fields))}")

    def number(self, index: int, infinite: bool = False) -> float:
        text = self.fields[index].lower().replace("\N{MINUS SIGN}", "-")
        if not _NUMBER.fullmatch(text):
            hint = " (write decimals with a point, and no commas)" if "," in text else ""
            raise self.refusal(f"{quote(self.fields[index])} is not a number{hint}")
        value = float(text.replace("d", "e"))
        if abs(value) < INFINITE:
            return value
        if not infinite:
            raise self.refusal(f"{quote(text)} counts as infinite, which only a bound may be")
        return math.copysign(math.inf, value)

    def pairs(self, start: int) -> list[tuple[str, float]]:
        """The name-value pairs from field `start` on."""
        return [(self.fields[i], self.number(i + 1)) for i in range(start, len(self.fields), 2)]

    def unsupported(self, kind: str, sections: str) -> Refusal:
        return self.refusal(
            f"the section {quote(self.fields[0])} is not supported in a {kind} file, which may "
            f"have {sections} (a line of data must start with a blank)"
        )


def quote(text: str) -> str:
    return repr(text if len(text) <= 80 else text[:80] + "...")


def parse(path: Path, read: Callable[[Iterator[Record]], T]) -> T:
    """Give the file's records to `read`, in free format and, if that fails, in fixed format.

    The two differ only where a name holds a blank, and then the free reading has too many fields.
    """
    text, refusals = _decode(path), []
    for split in str.split, _fixed_fields:
        with working(f"reading {path.name}", "lines", text.count("\n")) as progress:
            lines = io.StringIO(text, newline=None)
            try:
                return read(_records(str(path), lines, split, progress))
            except Refusal as refusal:
                refusals.append((lines.tell(), str(refusal)))
        if not lines.read(1):
            break
    # The reading that got further is the one that the author meant.
    raise ValueError(max(refusals, key=lambda refusal: refusal[0])[1])


def _fixed_fields(line: str) -> list[str]:
    match = _FIXED.fullmatch(line.rstrip().ljust(61))
    if match is None or "\t" in line:
        return line.split()
    return [field.strip() for field in match.groups() if not field.isspace()]


def _records(
    file: str, lines: Iterator[str], split: Callable[[str], list[str]], progress: Progress
) -> Iterator[Record]:
    """The records before ENDATA, which must be there and must be the last."""
    number, ended, empty = 1, False, True
    for number, line in enumerate(lines, 1):
        if number % 10_000 == 0:
            progress.advance(10_000)
        header = not line[0].isspace()
        fields = line.split() if header else split(line)
        if not fields or line[0] == "*" or not fields[0].strip("*"):
            continue
        if "$" in line:  # from the third field on, it starts a comment
            cut = (i for i in range(2, len(fields)) if fields[i].startswith("$"))
            fields = fields[: next(cut, None)]
        record = Record(file, number, fields, header)
        if ended:
            raise record.refusal(f"{quote(line.strip())} stands after ENDATA")
        if len(fields) == 1 and record.keyword == "ENDATA":
            if empty:
                raise record.refusal("the file holds nothing but ENDATA")
            ended = True
        elif line[-1] == "\n":  # an unfinished last line is reported as such, below
            empty = False
            yield record
    if not ended:
        raise Record(file, number, [], False).refusal("the file is cut short: ENDATA is missing")


def _decode(path: Path) -> str:
    try:
        if not path.is_file():
            raise ValueError(f"{path}: {'not a file' if path.exists() else 'no such file'}")
        if (size := path.stat().st_size) > MAX_BYTES:
            raise ValueError(f"{path} has {size:,} bytes; the limit is {MAX_BYTES:,} for a file")
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from error
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif 0 in data[:2]:  # UTF-16 with no mark: half of an ASCII character is zero
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"{path}, line {line}: this is not text; unpack it if it is compressed")
    return text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z
