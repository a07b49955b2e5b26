"""Runs generated functions, and prints each value, computation and zero divisor in them."""

import json
from collections.abc import Callable
from contextlib import suppress

ARGUMENTS = [(0, 0), (1, 2), (7, -3), (-4, 0.5), (0.0, 9), (2**70, 3), (float("nan"), 1), (5, float("inf")), (True, 4)]
STEPS = 100
steps: list[int] = []


class Stop(BaseException):
    """Ends a run that is too long, or whose values have grown too large."""


def probe(line: int, values: list[object]) -> None:
    """Print the variables before a statement."""
    steps.append(line)
    shown = [json.dumps(value) for value in values]
    if len(steps) > STEPS or max(map(len, shown)) > STEPS:
        raise Stop
    for name, text in zip("abxyz", shown, strict=True):
        print("value", line, name, text)


def computed(line: int, signature: str, value: object) -> object:
    """Print the result of an operator."""
    print("computed", line, signature, json.dumps(value)[:STEPS])
    return value


def divisor(line: int, value: object) -> object:
    """Print that a divisor is zero."""
    if value == 0 and value is not False:
        print("zero", line, "-", "-")
    return value


def run(subject: Callable[..., None]) -> None:
    """Call the function with each pair of arguments."""
    print("program")
    for arguments in ARGUMENTS:
        print("call")
        steps.clear()
        with suppress(Stop, ArithmeticError, TypeError, ValueError, MemoryError):
            subject(*arguments)
