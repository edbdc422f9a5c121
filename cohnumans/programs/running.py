"""Running an algorithm on users' values."""

from collections.abc import Callable
from typing import Any

from cohnumans.algorithms.algorithm import Algorithm
from cohnumans.errors import InputError
from cohnumans.exact.algebraic import conjugate_values, to_complex
from cohnumans.exact.fields import as_fraction


def run(algorithm: Algorithm, left: Any, right: Any, mul: Callable[[Any, Any], Any]) -> list[Any]:
    field, (m, n, p) = algorithm.field, algorithm.map.shape
    if (len(left), len(right)) != (m, n):
        raise InputError(f"expected {m} left and {n} right entries, not {len(left)} and {len(right)}")
    outputs: list[Any] = [0] * p
    for term in algorithm.terms:
        constants = [c for form in term.forms for c in form.values()]
        if term.extension:
            conjugates: list[list[Any]] = conjugate_values(term.extension, constants)
        else:
            conjugates = [
                [to_complex(field, c) if (q := field.rational(c)) is None else as_fraction(q) for c in constants]
            ]
        for values in map(iter, conjugates):
            product = mul(
                sum(next(values) * left[i] for i in term.left), sum(next(values) * right[j] for j in term.right)
            )
            for k in term.output:
                outputs[k] += next(values) * product
    return outputs
