"""k[x]/(p), with the basis 1, x, x^2, ..."""

from functools import cached_property
from typing import Any

from cohnumans.algebras.algebra import Algebra
from cohnumans.errors import InfiniteAlgebraError
from cohnumans.exact import linear
from cohnumans.exact.algebraic import converter, lifted
from cohnumans.exact.fields import Field
from cohnumans.exact.linear import Matrix, Vector
from cohnumans.exact.polynomials import Poly, format_poly, format_power, monic


class UnivariateQuotient(Algebra):
    known_associative = True

    def __init__(self, field: Field, modulus: Poly, variable: str = "x") -> None:
        if modulus.degree() < 0:
            raise InfiniteAlgebraError(f"the polynomial is zero over {field}, so its quotient is infinite")
        self.field, self.modulus, self.variable = field, monic(modulus), variable
        self._declared = modulus  # Its leading coefficient may vanish in another characteristic.
        self.basis = [format_power(variable, k) for k in range(modulus.degree())]
        self.unit = self._powers_of(0)

    def _powers_of(self, exponent: int) -> Vector:
        return linear.sparse((self.field.poly([0] * exponent + [1]) % self.modulus).coeffs())

    @cached_property
    def _powers(self) -> Matrix:
        n = self.dimension
        rows = [*linear.identity(self.field, n), self._powers_of(n)]
        for _ in range(n - 2):
            rows.append(linear.combine({k + 1: c for k, c in rows[-1].items()}, rows))
        return rows

    def product(self, i: int, j: int) -> Vector:
        return self._powers[i + j]

    def multiply(self, x: Vector, y: Vector) -> Vector:
        if len(x) * len(y) <= self.dimension:
            return super().multiply(x, y)
        a, b = (self.field.poly(linear.dense(self.field, v, self.dimension)) for v in (x, y))
        return linear.sparse((a * b % self.modulus).coeffs())

    @property
    def generator_vectors(self) -> dict[str, Vector]:
        return {self.variable: self._powers_of(1)}

    @property
    def declaration(self) -> dict[str, Any]:
        return {"polynomial": format_poly(self.field, self.modulus, self.variable)}

    def _over(self, field: Field) -> Algebra:
        return UnivariateQuotient(field, lifted(self._declared, converter(self.field, field), field), self.variable)

    def __repr__(self) -> str:
        return f"{self.field}[{self.variable}]/({self.declaration['polynomial']})"
