"""Splitting a simple algebra as far as its field allows, and over C and R with one more root."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from cohnumans.algebras.algebra import Algebra
from cohnumans.errors import LimitError, UndecidedError
from cohnumans.exact import linear
from cohnumans.exact.algebraic import adjoin_root, constant_degree, converter, is_fixed, lifted, substituted
from cohnumans.exact.extensions import Extension
from cohnumans.exact.factoring import factor, first_relation, is_irreducible, root_field
from cohnumans.exact.fields import Field, Rationals
from cohnumans.exact.linear import Vector
from cohnumans.exact.polynomials import Poly
from cohnumans.exact.real import _is_numeric, count_real_roots, is_totally_real, real_growth
from cohnumans.wedderburn import quaternions
from cohnumans.wedderburn.corners import Component, idempotents_from, over_corner, small_idempotent
from cohnumans.wedderburn.elements import basis_vectors
from cohnumans.wedderburn.orders import Order

# Bounds on the dimension over Q in which orders are computed, and on the degree to which constants grow.
_MOST_ORDER_DIMENSION, _MOST_CONSTANTS = 36, 32


class Split(NamedTuple):
    """A component, and whether its corner is proved to be a division algebra over its centre."""

    component: Component
    division: bool


def _is_quaternion(corner: Algebra) -> bool:
    return corner.dimension == 4 and corner.field.characteristic != 2


def _below(algebra: Algebra, idempotent: Vector | None) -> Component:
    assert idempotent is not None
    return over_corner(algebra, small_idempotent(algebra, idempotent))


def _rational_quaternions(component: Component) -> Split:
    component = component.then(quaternions.squarefree_form(component.corner))
    if max(map(abs, quaternions.squares(component.corner))) > 1:
        component = component.then(quaternions.small_form(component.corner))
    corner = component.corner
    if (zero_divisor := quaternions.rational_zero_divisor(corner)) is None:
        return Split(component, True)
    idempotent = idempotents_from(corner, zero_divisor, {0: corner.field.one})[0]
    return Split(component.then(_below(corner, idempotent)), False)


def _by_number_theory(component: Component) -> Split:
    """For a corner in which simple elements reveal no zero divisor."""
    if _is_quaternion(component.corner):
        component = component.then(quaternions.standard_form(component.corner))
        if (smaller := _below(component.corner, component.corner.unit)).size > 1:
            return Split(component.then(smaller), False)
    corner, field = component.corner, component.corner.field
    if corner.dimension == 1 or field.characteristic or field.parameters:
        return Split(component, False)
    with suppress(UndecidedError):  # A number was too large to factor.
        if corner.dimension == 4 and isinstance(field, Rationals):
            return _rational_quaternions(component)
    if corner.dimension == 4 and quaternions.is_definite_somewhere(corner):
        return Split(component, True)
    with suppress(UndecidedError):
        if corner.dimension * constant_degree(field) <= _MOST_ORDER_DIMENSION:
            if (order := Order(corner)).proves_division:
                return Split(component, True)
            if (idempotent := order.idempotent()) is not None:
                return _by_number_theory(component.then(_below(corner, idempotent)))
    return Split(component, False)


def split_simple(simple: Algebra) -> Split:
    """A central simple algebra as matrices over the smallest corner that is found."""
    return _by_number_theory(_below(simple, simple.unit))


def _centre_over(field: Field, component: Component) -> Extension | None:
    centre = component.corner.field
    return centre if isinstance(centre, Extension) and centre.depth > field.depth else None


def extend(component: Component, field: Field, larger: Field) -> Iterator[Split]:
    """What a component over one field of constants becomes over a larger one."""
    convert = converter(field, larger)
    if (centre := _centre_over(field, component)) is None:
        parts = [component.mapped(larger, convert)]
    else:
        parts = [
            component.mapped(extension or larger, lambda c, root=root: substituted(c, convert, larger, root))  # type: ignore[misc]
            for part, _ in factor(larger, lifted(centre.modulus, convert, larger))
            for extension, root in [root_field(larger, part)]
        ]
    for part in parts:
        if part.corner.dimension > 1:
            part = part.then(_below(part.corner, part.corner.unit))
        yield _by_number_theory(part)


def _polynomial_over(field: Field, component: Component, element: Vector) -> Poly:
    """The minimal polynomial of an element of the corner over the constants."""
    corner, centre = component.corner, _centre_over(field, component)
    powers = itertools.accumulate(itertools.repeat(element), corner.multiply, initial={0: corner.field.one})
    return first_relation(field, (linear.flattened(centre, power) if centre else power for power in powers))


def is_hamiltonian(field: Field, component: Component) -> bool:
    """Whether the corner is Hamilton's quaternions at each root of its centre, over R."""
    corner, centre = component.corner, _centre_over(field, component)
    if not (is_fixed(field) and corner.dimension == 4 and (centre is None or is_totally_real(centre))):
        return False
    polys = [_polynomial_over(field, component, {k: corner.field.one}) for k in (1, 2)]
    return all(_is_numeric(Extension(field, poly)) and not count_real_roots(field, poly) for poly in polys)


def growth(field: Field, component: Component) -> Field | None:
    """Larger constants of C or R over which the corner splits further, if small ones are at hand."""
    corner, centre, real = component.corner, _centre_over(field, component), field.closure == "R"
    if corner.dimension == 1 or not (field.closure and is_fixed(field)) or (real and is_hamiltonian(field, component)):
        return None
    elements = basis_vectors(corner)[1:]
    if real and centre:  # A product of two imaginary elements may be real.
        balanced = centre.gen - centre.trace(centre.gen) / centre.degree
        elements += [linear.scaled(x, balanced) for x in basis_vectors(corner)]
    polys = [_polynomial_over(field, component, element) for element in elements]
    for poly in sorted(polys, key=lambda poly: (poly.degree(), not Extension(field, poly).cyclotomic)):
        small = 1 < poly.degree() <= _MOST_CONSTANTS // constant_degree(field)
        if small and all(field.rational(c) is not None or not field.parameters for c in poly.coeffs()):
            with suppress(LimitError, UndecidedError):  # The latter where no root is real.
                if is_irreducible(field, poly):
                    return adjoin_root(field, poly)[0]
    return real_growth(centre) if real and centre else None
