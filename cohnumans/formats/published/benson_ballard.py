"""Benson and Ballard: three blocks with a column for each product, perhaps with powers of ε."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Sequence

from cohnumans.algorithms.scheme import Scheme, Term
from cohnumans.errors import InputError, located
from cohnumans.exact import linear
from cohnumans.exact.fields import QQ
from cohnumans.exact.linear import Vector
from cohnumans.formats.published.factors import Factors, Row, check_size
from cohnumans.resources import check_limit
from cohnumans.syntax.words import read_polynomials

_POWER = re.compile(r"(?P<factor>(?<=[0-9)]))?x(?P<exponent>[0-9]*)(?P<inverse>i?)")
_Block = list[tuple[str, list[str]]]


def _blocks(text: str) -> list[_Block]:
    """The runs of rows between lines that start with `#`."""
    blocks: list[_Block] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        content, comment, _ = line.partition("#")
        if cells := content.split():
            blocks[-1].append((f"line {number}", cells))
        elif comment:
            blocks.append([])
    return blocks


def _laurent(text: str) -> Vector:
    """An entry as {power of ε: coefficient}. `1/5x` is ε/5, `x2` is ε², and `x2i` is 1/ε²."""

    def spelt_out(power: re.Match[str]) -> str:
        name = "xi" if power["inverse"] else "x"
        return f"{'*' * (power['factor'] is not None)}{name}^{power['exponent'] or 1} "

    _, [words] = read_polynomials([_POWER.sub(spelt_out, text.lower())], ["x", "xi"], QQ)
    return linear.collect((word.count(0) - word.count(1), c) for word, c in words.items())


def _columns(block: _Block, products: int, known: dict[str, Vector]) -> list[dict[int, Vector]]:
    """For each product, the coefficient of each power of ε in its form."""
    forms: list[dict[int, Vector]] = [{} for _ in range(products)]
    for i, (place, cells) in enumerate(block):
        with located(place):
            if len(cells) != products:
                raise InputError(f"this row has {len(cells)} entries, and the first has {products}")
            for r, text in Row.of(place, cells).cells.items():
                for power, c in (known.get(text) or known.setdefault(text, _laurent(text))).items():
                    forms[r].setdefault(power, {})[i] = c
    return forms


def _by_power(shape: Sequence[int], sides: Sequence[list[dict[int, Vector]]]) -> dict[int, Scheme]:
    """The coefficients of ε^0, ε^-1, ... in the sum of the products."""
    check_limit("products", sum(math.prod(map(len, forms)) for forms in zip(*sides)), "the expansion in powers of ε")
    terms = defaultdict(list, {0: []})  # type: dict[int, list[Term]]
    for forms in zip(*sides):
        for (a, u), (b, v), (c, w) in itertools.product(*(form.items() for form in forms)):
            if a + b + c <= 0:
                terms[a + b + c].append(Term(u, v, w))
    return {power: Scheme.of(QQ, shape, terms[power]) for power in sorted(terms)}


def read(text: str) -> Factors:
    blocks = [block for block in _blocks(text) if block]
    if len(blocks) != 3:
        place = blocks[-1][-1][0] if len(blocks) < 3 else blocks[3][0][0]
        raise InputError(f"{place}: expected three blocks with a line `#` between them, and found {len(blocks)}")
    shape, products = [len(block) for block in blocks], len(blocks[0][0][1])
    check_size(shape, products, sum(len(cells) - cells.count("0") for block in blocks for _, cells in block))
    known: dict[str, Vector] = {}
    schemes = _by_power(shape, [_columns(block, products, known) for block in blocks])
    approximate = any(power for entry in known.values() for power in entry)
    return Factors(schemes.pop(0), products, transposed=False, poles=schemes if approximate else None)
