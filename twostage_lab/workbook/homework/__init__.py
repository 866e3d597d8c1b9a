"""Homework in which each student has their own numbers.

`problems/` draws them. `make` turns a `roster` into a `key` and `sheets`; `mark` finds the sheets
in what was `handed_in`, reads their `answers` and compares them with the key.
"""

from .answers import readable
from .practice import Practice
