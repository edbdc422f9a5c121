"""Algebras given by their structure constants."""

from collections.abc import Sequence
from typing import Any

from cohnumans.algebras.algebra import Algebra
from cohnumans.exact.fields import Field
from cohnumans.exact.linear import Vector
from cohnumans.maps.tensor import Tensor


class TableAlgebra(Algebra):
    """The algebra of a cubic tensor. Its basis is e0, e1, ... unless it is named."""

    def __init__(self, tensor: Tensor, basis: Sequence[str] | None = None, associative: bool = False) -> None:
        self.field, self.tensor, self.known_associative = tensor.field, tensor, associative
        self.basis = [f"e{i}" for i in range(tensor.shape[0])] if basis is None else list(basis)

    def product(self, i: int, j: int) -> Vector:
        return self.tensor.products.get((i, j), {})

    def multiply(self, x: Vector, y: Vector) -> Vector:
        return self.tensor.apply(x, y)

    @property
    def generator_vectors(self) -> dict[str, Vector]:
        return {name: {i: self.field.one} for i, name in enumerate(self.basis)}

    @property
    def declaration(self) -> dict[str, Any]:
        table = sorted(self.tensor.products.items())
        products = {f"{self.basis[i]}*{self.basis[j]}": self.format(value) for (i, j), value in table}
        return {"basis": list(self.basis), "products": products}

    def _over(self, field: Field) -> Algebra:
        return TableAlgebra(self.tensor.over(field), self.basis, self.known_associative)
