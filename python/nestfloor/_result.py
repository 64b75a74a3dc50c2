"""Runs a command, and holds its result."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from . import _native
from ._arguments import thread_count
from ._errors import InputError

#: A number, or any text that the command takes for one, such as "pi" or "1e6".
Number: TypeAlias = str | int | float | Fraction | Decimal
#: The values of an input: one, a range, or text such as "0..200:0.01".
Values: TypeAlias = Number | range
#: The value of a flag. `True` sets one that takes none, and `None` and `False` leave it out.
Flag: TypeAlias = Values | os.PathLike[str] | Iterable[Number] | None


class Result:
    """A command's result. It prints as the command does, and in a notebook shows its tables and plots."""

    def __init__(self, capture: _native.Capture) -> None:
        self._json, self._text, self._draw = capture.json(), capture.text().rstrip("\n"), capture.html
        #: What the command says on standard error, such as how it read the text.
        self.notes: list[str] = capture.notes()
        #: The command's exit status: 0 done, 1 a requested check failed, 3 undecided.
        self.status: int = capture.status()

    def __getstate__(self) -> dict[str, Any]:
        """The plots are drawn now, since the native result cannot travel."""
        return {**vars(self), "_html": self._html, "_draw": None}

    def to_dict(self) -> dict[str, Any]:
        """What the command writes with `--json`."""
        fields: dict[str, Any] = json.loads(self.to_json())
        return fields

    def to_json(self) -> str:
        """The same as text. `merge` reads files that hold it."""
        return self._json

    def __repr__(self) -> str:
        return "".join(f"note: {note}\n" for note in self.notes) + self._text

    def _repr_html_(self) -> str:
        return self._html

    @cached_property
    def _html(self) -> str:
        return self._draw()


def run(command: str, operands: Iterable[Number | os.PathLike[str]], **flags: Any) -> Result:
    """Runs `nestfloor COMMAND FLAGS -- OPERANDS`. A flag's name has `_` for `-`."""
    threads = thread_count(flags.pop("threads", None))
    words = [command]
    for name, value in flags.items():
        flag = "--" + {"backends": "backend"}.get(name, name).rstrip("_").replace("_", "-")
        if isinstance(value, Mapping) and name == "inputs":
            words += [f"--for={variable}={_word(values)}" for variable, values in value.items()]
        elif value is True:
            words.append(flag)
        elif isinstance(value, list | tuple | set) and name != "n":
            words.append(f"{flag}={','.join(map(_word, value))}")
        elif value is not None and value is not False:
            words.append(f"{flag}={_word(value)}")
    return Result(_native.run([*words, "--", *map(_word, operands)], threads))


def _word(value: object) -> str:
    """`value` as the command takes it. A float is the decimal that it prints as."""
    if isinstance(value, range):
        if not value or value[0] > value[-1]:
            raise InputError("give a range that rises, and is not empty")
        return f"{_word(value[0])}..{_word(value[-1])}" + (f":{_word(value.step)}" if value.step > 1 else "")
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, int):
        # Unlike `str`, this has no limit on its digits.
        return f"{Decimal(value):f}"
    if isinstance(value, numbers.Real | Decimal):
        return str(value)
    raise TypeError(f"give a number, a range or text in place of this {type(value).__name__}; '@FILE' lists values")
