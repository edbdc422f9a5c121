"""The blocks of a group algebra over its own field, from the representations over the prime field."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

from cohnumans.algebras.groups import GroupAlgebra
from cohnumans.algebras.groups.finite import Array
from cohnumans.exact import linear
from cohnumans.exact.algebraic import cyclotomic_field, join
from cohnumans.exact.extensions import Extension, fresh_name
from cohnumans.exact.factoring import cyclotomic_polynomial, factor, minimal_polynomial
from cohnumans.exact.fields import CC, QQ, Field, PrimeField, Scalar
from cohnumans.exact.linear import Vector
from cohnumans.exact.polynomials import Poly, evaluate, gcd
from cohnumans.wedderburn.blocks import Block
from cohnumans.wedderburn.groups.abelian import LinearCharacters
from cohnumans.wedderburn.groups.characters import Classes
from cohnumans.wedderburn.groups.irreducibles import Irreducible, Irreducibles
from cohnumans.wedderburn.groups.subgroups import Chain
from cohnumans.wedderburn.groups.unsplit import CharacterAlgebra, LazyTensor


def group_blocks(algebra: GroupAlgebra) -> list[Block] | None:
    """The blocks, by size and all over one field; or None where the characteristic divides the group's order."""
    field, group = algebra.field, algebra.group
    if field.characteristic and group.order % field.characteristic == 0:
        return None
    chain = Chain(group)
    if group.is_abelian:
        return list(_linear_blocks(chain, field))
    prime = PrimeField(field.characteristic) if field.characteristic else QQ
    at_hand = math.lcm(2, getattr(field, "cyclotomic", 1) or 1)
    irreducibles = Irreducibles(chain, prime, at_hand)
    if field.closure == "C" and (root := irreducibles.root) != at_hand:
        field = join(field, cyclotomic_field(CC, root // 2 if root % 4 else root))
    embeddings = cache(partial(_embeddings, field))
    larger = [
        block for found in irreducibles.found for block in _blocks(irreducibles.classes, found, field, embeddings)
    ]
    return [*_linear_blocks(chain, field), *larger]


class _Embedding(NamedTuple):
    """A map from an extension of the prime field into the constants, or into an extension of them."""

    extension: Extension | None
    convert: Callable[[Scalar], Scalar]


def _factors(field: Field, modulus: Poly, conductor: int) -> list[Poly]:
    """The factors of a polynomial that is irreducible over the prime field, with its roots in Q(ζ_conductor)."""
    poly = field.poly(modulus.coeffs())
    if not isinstance(field, Extension) or (field.cyclotomic and math.gcd(field.cyclotomic, conductor) <= 2):
        return [poly]
    if field.cyclotomic and modulus == cyclotomic_polynomial(QQ, conductor):
        shared = math.gcd(field.cyclotomic, conductor)  # ζ^(conductor/shared) is one of the roots at hand.
        root, units = field.gen ** (field.cyclotomic // shared), [k for k in range(shared) if math.gcd(k, shared) == 1]
        return [gcd(poly, field.poly([-(root**k), *[0] * (conductor // shared - 1), 1])) for k in units]
    return [part for part, _ in factor(field, poly)]


def _at_root(field: Field, irreducible: Poly) -> _Embedding:
    if irreducible.degree() == 1:
        root = -irreducible[0] / irreducible[1]
        return _Embedding(None, lambda poly: evaluate(poly, root))
    extension = Extension(field, irreducible, fresh_name("t", field.constants()))
    return _Embedding(extension, lambda poly: extension.reduce(field.poly(poly.coeffs())))


def _embeddings(field: Field, source: Field, conductor: int) -> list[_Embedding]:
    if not isinstance(source, Extension):
        return [_Embedding(None, field)]
    found = [_at_root(field, part) for part in _factors(field, source.modulus, conductor)]
    return [_Embedding(extension, cache(partial(_through_poly, convert))) for extension, convert in found]


def _through_poly(convert: Callable[[Poly], Scalar], value: Scalar) -> Scalar:
    return convert(value.poly)


def _linear_blocks(chain: Chain, field: Field) -> Iterator[Block]:
    characters, order = LinearCharacters(chain), chain.group.order
    prime = PrimeField(field.characteristic) if field.characteristic else QQ

    @cache
    def roots_of_unity(n: int) -> list[tuple[Extension | None, Callable[[int], Scalar]]]:
        whole = cyclotomic_polynomial(prime, n)
        coarse = [part for part, _ in factor(prime, whole)] if field.characteristic else [whole]
        found = [_at_root(field, part) for modulus in coarse for part in _factors(field, modulus, n)]
        return [(extension, cache(convert(prime.poly([0, 1])).__pow__)) for extension, convert in found]

    def block(n: int, row: Array, extension: Extension | None, power: Callable[[int], Scalar]) -> Block:
        def exponent(g: int) -> int:
            return int(row @ characters.coordinates[g])

        return Block(
            field,
            extension,
            1,
            "matrix",
            lambda g: {0: power(exponent(g) % n)},
            lambda g: {0: power(-exponent(g) % n) * share},
        )

    share = 1 / field(order)
    return (block(n, row, *root) for n, row in characters.orbits() for root in roots_of_unity(n))


def _blocks(
    classes: Classes, found: Irreducible, field: Field, embeddings: Callable[[Field, int], list[_Embedding]]
) -> list[Block]:
    representation, centre, character, values = found
    size, inverses, conductor = representation.size, classes.group.inverses, values.fixed.conductor
    share = values.prime(size) / classes.group.order

    def matrix_block(extension: Extension | None, convert: Callable[[Scalar], Scalar]) -> Block:
        def dual(g: int) -> Vector:
            return {
                k % size * size + k // size: convert(c * share)
                for k, c in representation.entries(int(inverses[g])).items()
            }

        return Block(
            field, extension, size, "matrix", lambda g: linear.mapped(representation.entries(g), convert), dual
        )

    if centre is None:
        return [matrix_block(*embedding) for embedding in embeddings(representation.field, conductor)]
    # The larger field serves if the centre and the constants generate it. Then each block keeps one embedding.
    split = {}
    for extension, convert in embeddings(representation.field, conductor):
        generator = convert(centre.generator if centre.degree > 1 else centre.whole.one)
        minimal = minimal_polynomial(extension, generator).coeffs()[:-1] if extension else [-generator]
        if len(minimal) == (extension.degree if extension else 1):
            split.setdefault(tuple(minimal), (extension, convert))
    if split:
        return [matrix_block(*embedding) for embedding in split.values()]
    algebra = CharacterAlgebra(classes, found, centre)
    # Quaternions that stay a division algebra at a real place are one (Frobenius and Schur).
    real = field.closure == "R" or not isinstance(field, Extension) or (field.root is not None and not field.root.imag)
    is_division = size == 2 and character.indicator < 0 and real

    def table_block(extension: Extension | None, convert: Callable[[Scalar], Scalar]) -> Block:
        return Block(
            field,
            extension,
            size,
            "division" if is_division else "unsplit",
            lambda g: linear.mapped(algebra.coordinates(g), convert),
            lambda g: linear.mapped(algebra.pairings(int(inverses[g])), lambda c: convert(c * share)),
            LazyTensor(extension or field, size**2, lambda i, j: linear.mapped(algebra.product(i, j), convert)),
        )

    return [table_block(*embedding) for embedding in embeddings(centre.field, conductor)]
