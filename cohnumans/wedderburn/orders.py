"""Maximal orders of simple algebras over number fields, after Ivanyos, Rónyai and Schicho.

The discriminant of a maximal order shows where the algebra ramifies. If it is a matrix algebra, the
elements of the order that are short in the Frobenius norm tend to be zero divisors.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import cached_property

from cohnumans.algebras.algebra import Algebra
from cohnumans.algebras.table import TableAlgebra
from cohnumans.exact import lattices, linear
from cohnumans.exact.algebraic import conjugate_values
from cohnumans.exact.conics import bounded_factorization
from cohnumans.exact.extensions import Extension
from cohnumans.exact.factoring import flatten, is_irreducible
from cohnumans.exact.fields import QQ, Field, PrimeField, Scalar, is_prime
from cohnumans.exact.linear import Matrix, Vector
from cohnumans.maps.tensor import Tensor, matrix_tensor
from cohnumans.progress import report
from cohnumans.wedderburn.centres import simple_quotients
from cohnumans.wedderburn.corners import idempotents_from, over_corner, simple_elements, small_idempotent, unital
from cohnumans.wedderburn.elements import Powers, basis_vectors, generating_set, left_action
from cohnumans.wedderburn.radical import find_radical, semisimple_quotient

Map = Callable[[Scalar], Scalar]
_NORMS, _ROUNDS = 4, 40


def absolute(field: Field) -> tuple[Field, Map, Map]:
    """A tower as at most one extension, with the maps to it and back."""
    if field.depth < 2:
        return field, field, field
    assert isinstance(field, Extension)
    step = flatten(field)
    flat, down, up = absolute(step.field)
    return flat, lambda x: down(step.down(x)), lambda x: step.up(up(x))


def _over_rationals(table: Tensor) -> Tensor:
    """Basis element i·d + a is t^a times basis element i."""
    if not isinstance(field := table.field, Extension):
        return Tensor(QQ, table.shape, table.entries)
    d, n = field.degree, field.degree * table.shape[0]
    entries = {
        (i * d + a, j * d + b, k * d + c): value
        for a, b in itertools.product(range(d), repeat=2)
        for (i, j, k), constant in table.entries.items()
        for c, value in linear.sparse((constant * field.gen ** (a + b)).poly.coeffs()).items()
    }
    return Tensor(QQ, (n, n, n), entries)


def _in_basis(table: Tensor, basis: Matrix) -> Tensor:
    return table.restricted([basis, basis, None]).substituted(2, linear.inverse(QQ, basis), len(basis))


def _discriminant(table: Tensor, degree: int) -> int:
    """Of the reduced trace form."""
    traces = linear.collect((i, c / degree) for (i, j, k), c in table.entries.items() if j == k)
    form = table.restricted([None, None, [traces]]).slices(0)
    return abs(int(lattices.determinant([{j: c for (j, _), c in row.items()} for row in form])))


def _ideals_above(table: Tensor, prime: int) -> Iterator[Matrix]:
    """The radical modulo the prime, and then the maximal ideals. An order is maximal when none enlarges it."""
    field, n = PrimeField(prime), table.shape[0]
    algebra = TableAlgebra(table.over(field), associative=True)
    generators = generating_set(algebra)

    def lifted(ideal: Matrix) -> Matrix:
        rows = [linear.mapped(x, lambda c: QQ(int(c))) for x in ideal]
        return lattices.lattice_basis(rows + [{i: QQ(prime)} for i in range(n)], n)

    if radical := find_radical(algebra, generators):
        yield lifted(radical)
        for simple in simple_quotients(semisimple_quotient(algebra, radical), generators):
            centre, rows = simple.field, simple.projection
            flat = [linear.flattened(centre, row) for row in rows] if isinstance(centre, Extension) else rows
            yield lifted(linear.relations(field, flat))


def maximal_order(table: Tensor, degree: int) -> tuple[Matrix, int]:
    """A basis and the discriminant of a maximal order, in a simple algebra over Q of this degree over its centre."""

    def actions() -> list[Matrix]:
        algebra = TableAlgebra(table)
        return [left_action(algebra, x) for x in basis_vectors(algebra)]

    basis = lattices.multipliers(actions(), linear.identity(QQ, table.shape[0]))
    table = _in_basis(table, basis)
    discriminant = _discriminant(table, degree)
    for prime, _ in bounded_factorization(discriminant):
        while discriminant % prime**2 == 0:
            report(f"enlarging an order at the prime {prime}")
            orders = (lattices.multipliers(actions(), ideal) for ideal in _ideals_above(table, prime))
            if (larger := next((o for o in orders if abs(lattices.determinant(o)) != 1), None)) is None:
                break
            basis, table = linear.product(QQ, larger, basis), _in_basis(table, larger)
            discriminant = int(discriminant * lattices.determinant(larger) ** 2)
    return basis, discriminant


class Order:
    """A maximal order in a central simple algebra over a number field, with 1 as its first basis element."""

    def __init__(self, algebra: Algebra) -> None:
        self.field, down, self._up = absolute(algebra.field)
        self.algebra = unital(Tensor(self.field, algebra.tensor.shape, linear.mapped(algebra.tensor.entries, down)))
        self.degree = math.isqrt(algebra.dimension)
        rows, self.discriminant = maximal_order(_over_rationals(self.algebra.tensor), self.degree)
        field = self.field
        powers = [field.gen**a for a in range(field.degree)] if isinstance(field, Extension) else [field.one]
        self.basis = linear.product(field, rows, [{i: p} for i in range(algebra.dimension) for p in powers])

    @cached_property
    def proves_division(self) -> bool:
        """Whether ramification at the finite primes alone leaves no room for zero divisors."""
        n = self.degree
        if isinstance(self.field, Extension):
            split = maximal_order(_over_rationals(matrix_tensor(self.field, 1, 1, 1)), 1)[1] ** (n * n)
            return is_prime(n) and self.discriminant != split
        # A prime of local index m divides the discriminant n²(1 - 1/m) times.
        return math.lcm(*(n * n // (n * n - k) for _, k in bounded_factorization(self.discriminant))) == n

    def _short_basis(self, splitting: Extension, element: Vector) -> Matrix:
        """The basis, reduced for the matrices that a root of the element's polynomial gives at each infinite place."""
        field, down, _ = absolute(splitting)
        assert isinstance(field, Extension)
        table = self.algebra.tensor
        algebra = unital(Tensor(field, table.shape, linear.mapped(table.entries, lambda c: down(splitting(c)))))
        element, *basis = (linear.mapped(x, lambda c: down(splitting(c))) for x in [element, *self.basis])
        idempotent = small_idempotent(algebra, idempotents_from(algebra, element, {0: field.one})[0])
        images, size = linear.product(field, basis, over_corner(algebra, idempotent).images), algebra.dimension
        generator = down(splitting(self.field.gen)) if isinstance(self.field, Extension) else field.one
        roots = conjugate_values(field, [generator, field.gen])
        order = sorted(range(len(roots)), key=lambda k: -abs(roots[k][1].imag))
        places = {roots[k][0]: k for k in order if roots[k][0].imag >= 0}.values()
        basis = self.basis
        for _ in range(_ROUNDS):
            values = conjugate_values(field, [c for image in images for c in linear.dense(field, image, size)])
            points = [
                [part for k in places for z in values[k][start : start + size] for part in (z.real, z.imag)]
                for start in range(0, size * len(images), size)
            ]
            steps = lattices.reduce_points(points)
            basis, images = linear.product(self.field, steps, basis), linear.product(field, steps, images)
            if all(abs(c) <= 2 for step in steps for c in step.values()):
                break
        return basis

    def _splitting_fields(self) -> list[tuple[Extension, Vector]]:
        """Maximal subfields, those with the most real places first."""
        found = []
        for element in itertools.islice(simple_elements(self.algebra, basis_vectors(self.algebra)), 40):
            minimal = Powers(self.algebra, element, {0: self.field.one}).minimal
            if minimal.degree() == self.degree and is_irreducible(self.field, minimal):
                flat = absolute(splitting := Extension(self.field, minimal))[0]
                assert isinstance(flat, Extension)
                found.append((sum(not z.imag for [z] in conjugate_values(flat, [flat.gen])), splitting, element))
        return [(splitting, element) for _, splitting, element in sorted(found, key=lambda item: -item[0])]

    def idempotent(self) -> Vector | None:
        """An idempotent other than 0 and 1, if short elements lead to one."""
        for splitting, element in self._splitting_fields()[:_NORMS]:
            report("reducing a maximal order")
            for short in simple_elements(self.algebra, self._short_basis(splitting, element)):
                if found := idempotents_from(self.algebra, short, {0: self.field.one}):
                    return linear.mapped(found[0], self._up)
        return None
