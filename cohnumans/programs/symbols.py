"""Exact constants as SymPy values."""

from functools import lru_cache
from typing import Any

import sympy

from cohnumans.exact.extensions import Extension
from cohnumans.exact.fields import Field, Scalar
from cohnumans.exact.parameters import RationalFunctions


@lru_cache(maxsize=32)
def generator(field: Extension) -> Any:
    """The fixed root of a field of constants."""
    assert field.root is not None
    if n := field.cyclotomic:
        candidates = [sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(k, n)) for k in range(n)]
    else:
        coefficients = [as_sympy(field.base, c) for c in reversed(field.modulus.coeffs())]
        modulus = sympy.Poly(coefficients, sympy.Symbol("x"))
        candidates = [sympy.sqrtdenest(root) for root in sympy.roots(modulus, cubics=False, quartics=False)]
        if len(candidates) < field.degree:  # Radicals are preferred, since SymPy is slow with an indexed root.
            candidates = modulus.all_roots()
    return min(candidates, key=lambda root: abs(complex(root.evalf(20)) - field.root))


def as_sympy(field: Field, value: Scalar) -> Any:
    """An element of Q, or a rational function, whose parameters become plain symbols of their names."""
    if not isinstance(field, RationalFunctions):
        return sympy.Rational(int(value.p), int(value.q))
    symbols = [sympy.Symbol(name) for name in field.parameters]
    top, bottom = (
        sympy.Add(
            *(
                sympy.Mul(as_sympy(field.prime, c), *(x ** int(e) for x, e in zip(symbols, exponents)))
                for exponents, c in polynomial.terms()
            )
        )
        for polynomial in (value.top, value.bottom)
    )
    return top / bottom


def tidied(value: Any, has_parameters: bool) -> Any:
    """Multiplied out, so that what the algorithm cancels is gone."""
    if not hasattr(value, "expand"):
        return value
    value = value.expand()
    if has_parameters and isinstance(value, sympy.Expr) and not value.is_Matrix:
        parts: dict[Any, list[Any]] = {}
        for term in sympy.Add.make_args(value):
            commuting, rest = term.args_cnc()
            parts.setdefault(sympy.Mul(*rest), []).append(sympy.Mul(*commuting))
        return sympy.Add(*(sympy.cancel(sympy.together(sympy.Add(*c))) * rest for rest, c in parts.items())).expand()
    return value
