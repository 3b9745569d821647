"""Step functions of speed or train length (3.13.2.2.3.1.3)."""

from collections.abc import Callable

# Pairs of start and value, in order. A value holds for start < x <= next start.
StepFunction = tuple[tuple[float, float], ...]


def constant(value: float) -> StepFunction:
    return ((0.0, value),)


def value_at(function: StepFunction, x: float) -> float:
    """The first value also holds at its start and below it."""
    return next((value for start, value in reversed(function) if start < x), function[0][1])


def combined(formula: Callable[..., float], *functions: StepFunction) -> StepFunction:
    """`formula` of the functions' values, with a step wherever one of them has one."""
    starts = sorted({0.0, *(start for function in functions for start, _ in function)})
    ends = [*starts[1:], starts[-1] + 1]
    return tuple(
        (start, formula(*(value_at(function, end) for function in functions)))
        for start, end in zip(starts, ends, strict=True)
    )
