"""The students' ids, from a table with a column `id` or from a list with one name a line."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

Warn = Callable[[str], None]

_DELIMITERS = ",;\t|"
_SURNAME_FIRST = r"[^,;|]+(, [^,;|@\d]+){1,2}"
_BULLET = re.compile(r"(\d+[.)]|[-*•]) ")
_HEADING = re.compile(
    r"((full|first|last|given|family|user|student|sur|vor|nach)[ _-]?)?names?"
    r"|students?|e-?mail( address)?|login|((student|user)[ _-]?(id|number)|id[ _-]?number)"
    r"|matrikel(nummer|-?nr\.?)?"
)
# What a title, a subheading or a footer has, and a name has not.
_TITLE = re.compile(
    r"(?i)(^| )(roster|(class|student|name) list|list of|course|report|section|group|semester"
    r"|students|participants|exported|teilnehmer\w*|gruppe)\b(?![-.@])|[a-z],? 20\d\d\b|:$"
)


def read(path: Path, column: str, warn: Warn) -> list[str]:
    """The ids in their order, each once."""
    text = _decoded(path, warn)
    found = _column(text, column, warn)
    if found is None:
        found = _lines(text, column, warn)
    ids = [_id(cell, line) for line, cell in found]
    if not ids:
        raise ValueError(f"{path} lists no student")
    for name, count in Counter(ids).items():
        if count > 1:
            warn(f"{name!r} is listed {count} times, and gets one sheet.")
    return list(dict.fromkeys(ids))


def _decoded(path: Path, warn: Warn) -> str:
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif b"\0" in data or data.startswith((b"PK\3\4", b"%PDF", b"{\\rtf")):
        raise ValueError(f"{path} is not plain text. Save it as “CSV UTF-8”")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
            warn(f"{path} is not UTF-8, and was read as Windows-1252. Look at the accents.")
    text = re.sub(r"\r\n?", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    # A spreadsheet's cell with a line break in it is one name.
    return re.sub(r'(?m)^("[^"\n]+)\n([^"\n]+")$', r"\1 \2\n", text)


def _clean(cell: str) -> str:
    """A cell as it looks: without what is invisible, and with each accent spelled one way."""
    cell = re.sub(
        "[\0-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069]", "", cell
    )
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # A quote that is never closed would swallow the students below it in silence.
            if row and "\n" in row[-1] and text.count('"') % 2:
                raise ValueError(f"line {line} of the roster opens a quote and does not close it")
            if any(cells := [_clean(cell) for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line} of the roster cannot be read: {error}") from error


def _column(text: str, column: str, warn: Warn) -> list[tuple[int, str]] | None:
    """The cells below the heading, wherever it stands and whatever separates the columns."""
    wanted, tables = _clean(column).casefold(), []
    for delimiter in _DELIMITERS:
        rows = list(_rows(text, delimiter))
        folded = ([cell.casefold().lstrip("# ") for cell in cells] for _, cells in rows)
        if headings := [(at, names, rows) for at, names in enumerate(folded) if wanted in names]:
            # "ID,MATH 4410" above the table tells of the course.
            tables.append(next((h for h in headings if sum(map(bool, h[1])) > 2), headings[0]))
    if not tables:
        return None
    at, names, rows = min(tables, key=lambda table: (table[0], -len(table[1])))
    heading, rows = rows[at][0], rows[at + 1 :]
    if names.count(wanted) > 1:
        raise ValueError(f"the roster has more than one column {column!r}. Rename one")
    if len(names) == 1:
        if at:
            warn(f"Line {heading} was taken for the heading. What is above it gets no sheet.")
        # In a single column, the comma of "Noether, Emmy" separates nothing.
        whole = dict(_whole_lines(text))
        rows = [(line, [whole[line]]) for line, _ in rows if line in whole]
    place, found = names.index(wanted), []
    for line, cells in rows:
        if place and any(cells[len(names) :]):
            raise ValueError(
                f"line {line} of the roster has more cells than its heading, so its id is "
                "uncertain. Put a name with a comma in quotes"
            )
        cell = cells[place] if place < len(cells) else ""
        if any(cells[len(names) :]):
            warn(f"Line {line} has more cells than the heading. Its id was taken to be {cell!r}.")
        footer = len(names) > 1 and cells[0] and not any(cells[1:]) and _TITLE.search(cell)
        if not cell or cell.casefold() in (wanted, "total") or _is_remark(cell) or footer:
            warn(f"Line {line} has no id, and gets no sheet: {' '.join(cells).strip()[:60]!r}")
        else:
            found.append((line, cell))
    return found


def _is_remark(line: str) -> bool:
    return bool(re.match(r"(?i)# |sep=|```|[-=_*:]{3,}$", line))


def _whole_lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip(_DELIMITERS + " ")  # a spreadsheet's empty columns
        if re.fullmatch(r'"([^"]|"")*"', line):
            line = line[1:-1].replace('""', '"')
        if line := _clean(line):
            yield number, line


def _lines(text: str, column: str, warn: Warn) -> list[tuple[int, str]]:
    """One name a line. A table that lacks the column must not pass for such a list."""
    lines = [(number, line) for number, line in _whole_lines(text) if not _is_remark(line)]
    raw = [line.strip(_DELIMITERS + " ") for line in text.split("\n")]
    parts = {number: re.split(f"[{_DELIMITERS}]", raw[number - 1]) for number, _ in lines}
    headed = any(
        len(cells) > 1 and any(_HEADING.fullmatch(_clean(c).strip('"').casefold()) for c in cells)
        for cells in parts.values()
    )
    lines = lines if headed else _without_titles(lines, warn)
    # "Noether, Emmy" is a name. "Noether,17" and "Noether;Emmy" are rows.
    rows = [
        parts[number]
        for number, line in lines
        if len(parts[number]) > 1
        and ("\t" in raw[number - 1] or not re.fullmatch(_SURNAME_FIRST, line))
    ]
    if column != "id" or headed or len(rows) > len(lines) / 2:
        widest = ", ".join(
            repr(_clean(cell).strip('"')) for cell in max(parts.values(), key=len, default=[])
        )
        raise ValueError(
            f"the roster has no column {column!r}, but a row with {widest[:200]}. Head the "
            "students' column with “id”, or name it with --column"
        )
    for cells in rows:
        warn(f"A line with several cells was taken for one name: {cells}")
    if _first_stands_out(lines):
        warn(f"{lines[0][1]!r} gets a sheet. If it is a title, delete its three files.")
    if all(_BULLET.match(line) for _, line in lines):
        return [(number, line.partition(" ")[2]) for number, line in lines]
    return lines


def _without_titles(lines: list[tuple[int, str]], warn: Warn) -> list[tuple[int, str]]:
    titles = {number for number, line in lines if _TITLE.search(line)}
    if len(titles) > len(lines) / 2:  # the sheets are for "Group 1", "Group 2", ...
        titles = set()
    for at, (_, line) in enumerate(lines[:3], 1):
        if _HEADING.fullmatch(line.casefold()):
            titles |= {number for number, _ in lines[:at]}
    for number, line in lines:
        if number in titles:
            warn(
                f"Line {number}, {line[:60]!r}, was taken for a heading, and gets no sheet. If it "
                "is a student, make “id” the first line."
            )
    return [(number, line) for number, line in lines if number not in titles]


def _first_stands_out(lines: list[tuple[int, str]]) -> bool:
    """Whether it alone has a gap below it, or digits, or none. It may still be a student."""
    if len(lines) < 3:
        return False
    (first, _), *rest = lines
    apart = rest[0][0] > first + 1 and rest[-1][0] - rest[0][0] < len(rest)
    digits = [any(map(str.isdigit, line)) for _, line in lines]
    return apart or digits[0] not in digits[1:]


def _id(cell: str, line: int) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d+|#(REF!|N/A|NAME\?|VALUE!|DIV/0!|#+)", cell):
        raise ValueError(
            f"line {line} of the roster has the id {cell!r}, which a spreadsheet has spoilt. "
            "Format the column as text, and export it again"
        )
    # The two ways in which an export keeps a spreadsheet from dropping leading zeros.
    guarded = re.fullmatch(r"""="([^"]+)"|'(\d+)""", cell)
    return guarded[1] or guarded[2] if guarded else cell
