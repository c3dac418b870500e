"""The parameters as keywords. Their names, meanings and checks all come from the core's catalogue."""

import difflib
import numbers
import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ._loading import Solver

Value = bool | int | float | str


def _keyword_for(name: str) -> str:
    return name.replace(":", "").replace(" ", "_").lower()


_NAMES = {_keyword_for(name): name for name, _, _ in Solver().parameters()}
_OTHER_KEYWORDS = ("near_null_vectors", "x0", "tol", "maxiter", "callback")


def solver_with(keywords: Mapping[str, Value]) -> Solver:
    solver = Solver()
    for keyword, value in keywords.items():
        if keyword in _OTHER_KEYWORDS:
            raise TypeError(f"{keyword!r} is a keyword of solve, and not of the setup.")
        if keyword not in _NAMES:
            nearest = difflib.get_close_matches(keyword, [*_NAMES, *_OTHER_KEYWORDS], n=1, cutoff=0)[0]
            raise TypeError(f"There is no keyword {keyword!r}. Did you mean {nearest!r}?")
        with errors_in_keywords():
            solver.set_parameter(_NAMES[keyword], _text_of(keyword, value))
    return solver


def values_of(solver: Solver) -> dict[str, Value]:
    return {_keyword_for(name): _value_of(text) for name, text, _ in solver.parameters()}


def describe_all(indent: str) -> str:
    """The entries of a docstring's section on parameters."""
    return "\n".join(
        f"{indent}{_keyword_for(name)} : default {_value_of(text)!r}\n"
        + textwrap.indent(textwrap.fill(in_keywords(meaning), 100), indent + "    ")
        for name, text, meaning in Solver().parameters()
    ).lstrip()


def in_keywords(text: str) -> str:
    """The core's text, with parameters spelt as they are here."""
    text = text.removeprefix("Loxos: ").replace("compute()", "a setup")
    return re.sub(r'"([^"]*)"', lambda quote: _keyword_for(quote[1]) if quote[1] in _NAMES.values() else quote[0], text)


@contextmanager
def errors_in_keywords() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if str(error).startswith("Loxos: "):
            error.args = (in_keywords(str(error)),)
        raise


def _text_of(keyword: str, value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str) and "\0" not in value:
        return value
    raise TypeError(f"{keyword} must be a number, a bool or a string, not {value!r}.")


def _value_of(text: str) -> Value:
    if text in ("true", "false"):
        return text == "true"
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return text
