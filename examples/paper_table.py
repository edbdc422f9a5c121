"""Derive the paper's results from the maps alone, and print our count beside the paper's."""

import math

import cohnumans as cu
from cohnumans import maps

n = 5
pattern = [[1, 0, 1, 0], [0, 1, 1, 1], [1, 0, 0, 1]]
toeplitz, hankel = maps.toeplitz(n), maps.hankel(n)

# Each row has the map, the field, the paper's formula, and its value.
RANKS = [
    (maps.dense(3, n), "C", "mn", 3 * n),
    (maps.sparse(pattern), "C", "free entries", 7),
    (maps.banded(n, 1, 2), "C", "free entries", n + (n - 1) + (n - 1) + (n - 2)),
    (maps.triangular(n), "C", "n(n + 1)/2", n * (n + 1) // 2),
    (maps.circulant(n), "C", "n", n),
    (maps.circulant(n, 3), "C", "n", n),
    (maps.skew_circulant(n), "C", "n", n),
    (maps.skew_circulant(2), "R", "", 3),
    (maps.complex_product(), "R", "", 3),
    (toeplitz, "C", "2n - 1", 2 * n - 1),
    (hankel, "C", "2n - 1", 2 * n - 1),
    (maps.matrix_product(toeplitz, toeplitz), "C", "at most n(2n - 1)", n * (2 * n - 1)),
    (maps.matrix_product(hankel, hankel), "C", "at most n(2n - 1)", n * (2 * n - 1)),
    (maps.triangular_toeplitz(n), "C", "2n - 1", 2 * n - 1),
    (maps.triangular_hankel(n), "C", "2n - 1", 2 * n - 1),
    (maps.toeplitz_plus_hankel(n), "C", "4n - 3", 4 * n - 3),
    (maps.kronecker(maps.toeplitz(3), toeplitz), "C", "(2k - 1)(2n - 1)", 5 * (2 * n - 1)),
    (maps.kronecker(maps.hankel(2), maps.symmetric(3)), "C", "product of levels", 3 * 6),
    (maps.symmetric(n), "C", "n(n + 1)/2", n * (n + 1) // 2),
    (maps.skew_symmetric(3), "C", "5 or 6", 6),
    (maps.skew_symmetric(n), "C", "at most n² - n - ⌈(n - 1)/2⌉ + 1", n * n - n - math.ceil((n - 1) / 2) + 1),
    (maps.commutator(2), "C", "5 or 6", 6),
    (maps.matmul(2), "C", "Strassen", 7),
    (maps.simultaneous_rows(1), "C", "8n", 8),
    (maps.simultaneous_rows(3), "C", "8n", 8 * 3),
    (maps.simultaneous_twisted(1), "C", "8n", 8),
    (maps.simultaneous_twisted(3), "C", "8n", 8 * 3),
]

print(f"{'Map':56} Field  Border ≥  Rank ≥  Ours  Paper")
for beta, field, formula, papers in RANKS:
    found = cu.bounds(beta, field)
    rank, ours = found.rank, found.rank.upper
    print(f"{beta!s:56} {field:5} {found.border_rank.lower:9} {rank.lower:7} {ours:5} {papers:6}  {formula}".rstrip())
    assert ours <= papers
    # Wherever the paper states a rank, our count is proved least.
    assert rank.lower == ours or formula.startswith("at most")

# Winograd's theorem: k[x]/(p) has rank 2n - q, for p of degree n with q distinct irreducible factors.
winograd = cu.solve(cu.algebras.polynomial("x^2 (x^2 + 1) (x - 1)", field="Q"))
conditional = cu.constructions.conditional_product().algorithm()
circulant = cu.decompose(cu.algebras.polynomial(f"x^{n} - 1")).inverse("2 + x")
f_circulant = cu.decompose(cu.algebras.polynomial(f"x^{n} - 3")).inverse("2 + x")
norm = cu.solve(maps.complex_product(), field="R", stable=True).nuclear_norm

print(f"\n{'Other results':80}  Ours  Paper")
for result, ours, papers in [
    ("Multiplications in Q[x]/(x^2 (x^2 + 1) (x - 1))", winograd.multiplications, 2 * 5 - 3),
    (
        "Multiplications for a 2×2 product AB, where A times B with its rows swapped is 0",
        conditional.multiplications,
        4,
    ),
    (f"Divisions to invert a circulant of size {n}", circulant.divisions, n),
    (f"Divisions to invert an f-circulant of size {n}", f_circulant.divisions, n),
    ("Nuclear norm of the complex product over R, from below", round(norm.lower, 3), 4),
    ("Nuclear norm of the complex product over R, from above", round(norm.upper, 3), 4),
]:
    print(f"{result:80} {ours:5g} {papers:6}")
    assert ours == papers
