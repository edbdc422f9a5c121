"""Results as a mathematician would write them."""

from collections.abc import Sequence

from cohnumans.algebras.algebra import Algebra
from cohnumans.algorithms.algorithm import Algorithm
from cohnumans.exact.algebraic import to_complex
from cohnumans.exact.extensions import Extension, fresh_name
from cohnumans.exact.fields import Field
from cohnumans.exact.linear import Vector
from cohnumans.exact.polynomials import format_sum
from cohnumans.formats.algorithms import printing_field
from cohnumans.realizations.realization import Realization

_LINES, _WIDTH = 12, 160
_HINT = "Long parts are cut short; --full shows them whole, and -o FILE saves everything."


class _Page:
    """Sections of lines, cut short unless `full`."""

    def __init__(self, full: bool) -> None:
        self.full, self.cut = full, False
        self.lines: list[str] = []

    def line(self, text: str) -> None:
        if not self.full and len(text) > 2 * _WIDTH:
            text, self.cut = text[: 2 * _WIDTH] + " ...", True
        self.lines.append(text)

    def shown(self, count: int) -> range:
        return range(count if self.full or count <= _LINES + 2 else _LINES)

    def section(self, title: str, lines: Sequence[str], count: int) -> None:
        self.lines += ["", title]
        for text in lines:
            is_long = not self.full and len(text) > _WIDTH
            self.lines.append(f"  {text[:_WIDTH].rpartition(' ')[0]} ..." if is_long else f"  {text}")
            self.cut |= is_long
        if len(lines) < count:
            self.lines.append(f"  ... and {count - len(lines)} more")
            self.cut = True

    def __str__(self) -> str:
        return "\n".join([*self.lines, *["", _HINT] * self.cut])


def _field_text(field: Field) -> str:
    text = field.name + (f", with parameters {', '.join(field.parameters)}" if field.parameters else "")
    if not isinstance(field, Extension):
        return text
    value = (
        "" if field.root is None else f" near {to_complex(field, field.gen):.6g}".replace("+0j", "").replace("j", "i")
    )
    return f"{text}, where {field.generator} is the root of {field.modulus_text}{value}"


def _diagram(page: _Page, realization: Realization, field: Field) -> None:
    beta, target = realization.map, realization.target
    wider = realization.over(field)
    page.line(
        f"Algebra:  {target}, of dimension {target.dimension}" if isinstance(target, Algebra) else f"Target:   {target}"
    )
    page.line(f"Found by: {realization.method}")
    titles = ("Embedding j, on the left", "Embedding j, on the right", "Projection: each output is the coefficient of")
    for side, (title, names) in enumerate(zip(titles, (beta.left, beta.right, beta.outputs))):
        texts, arrow = wider.texts(side, field), "←" if side == 2 else "↦"
        lines = [f"{names[i]} {arrow} {texts[i]}" for i in page.shown(len(names))]
        if len(lines) == len(names) and len(joined := ",  ".join(lines)) <= 100:
            page.section(title, [joined], 1)
        else:
            page.section(title, lines, len(names))


def realization_text(realization: Realization, full: bool = False) -> str:
    page, verdict = _Page(full), realization.verify()
    field = realization.map.printing_field()
    page.line(f"Map:      {realization.map}")
    page.line(f"Field:    {_field_text(field)}")
    _diagram(page, realization, field)
    page.lines += ["", f"{'Verified' if verdict else 'False'}: {verdict}."]
    return str(page)


def _form(field: Field, form: Vector, names: Sequence[str]) -> str:
    text = format_sum((field.format(form[i]), names[i]) for i in sorted(form))
    return text if text.isidentifier() else f"({text})"


def _products(page: _Page, algorithm: Algorithm, field: Field) -> None:
    beta, terms = algorithm.map, algorithm.terms
    taken = {*beta.left, *beta.right, *beta.outputs, *field.constants()}
    t, letter = fresh_name("t", taken), "m"
    while any(f"{letter}{r + 1}" in taken for r in range(len(terms))):
        letter += "_"
    rings = {e: e.renamed(t, field) for e in {term.extension for term in terms} if e}
    lines = []
    for r in page.shown(len(terms)):
        ring = rings[extension] if (extension := terms[r].extension) else field
        product = f"{_form(ring, terms[r].left, beta.left)} * {_form(ring, terms[r].right, beta.right)}"
        where = f"for the {extension.degree} roots of {rings[extension].modulus_text}: " if extension else ""
        lines.append(f"{where}{letter}{r + 1}{f'({t})' * bool(extension)} = {product}")
    page.section("Products", lines, len(terms))
    lines = []
    for k in page.shown(beta.shape[2]):
        parts = [
            ("1", f"Σ {format_sum([(rings[term.extension].format(term.output[k]), f'{letter}{r + 1}({t})')])}")
            if term.extension
            else (field.format(term.output[k]), f"{letter}{r + 1}")
            for r, term in enumerate(terms)
            if k in term.output
        ]
        lines.append(f"{beta.outputs[k]} = {format_sum(parts)}")
    page.section("Outputs" + f", where Σ sums over the roots {t}" * bool(rings), lines, beta.shape[2])


def count_text(algorithm: Algorithm) -> str:
    """The count beside the naive one and the lower bound."""
    count, bound = algorithm.multiplications, algorithm.bound
    least = "proved least" if bound.value == count else f"at least {bound.value} are needed"
    beside = f"naive: {algorithm.naive_multiplications}; lower bound: {bound.value}"
    return f"{count} multiplication{'s' * (count != 1)} ({beside}): {least}, by {bound.reason}."


def algorithm_text(algorithm: Algorithm, full: bool = False) -> str:
    page, field = _Page(full), printing_field(algorithm)
    page.line(f"Map:      {algorithm.map}")
    page.line(f"Field:    {_field_text(field)}")
    if algorithm.realization:
        _diagram(page, algorithm.realization, field)
        page.lines += ["", f"Verified: {algorithm.realization.verify()}.", ""]
    if algorithm.method:
        page.line(f"{'Blocks:  ' if algorithm.realization else 'Method:  '} {algorithm.method}")
    if full and algorithm.attempts:
        lines = [
            f"{a.strategy}: {'nothing better' if a.multiplications is None else a.multiplications}"
            for a in algorithm.attempts
        ]
        page.section("Strategies, in the order tried", lines, len(lines))
    _products(page, algorithm, field)
    page.lines += ["", count_text(algorithm), "The algorithm is checked exactly against the map."]
    if conditions := algorithm.fails_at:
        page.line(f"It is not defined where {', or '.join(conditions)}.")
    return str(page)
