"""Proofs are checked again with SymPy's expressions, and failures with Fraction."""

from fractions import Fraction
from itertools import product

import pytest
import sympy

from exactfair import InputError, lemmas
from exactfair.lemmas.proofs.formula import formula_from

n, m, a, b, e = sympy.symbols("n m a b e")
GRID = list(product(range(1, 9), repeat=2))


def margins(n, m, e):
    """Right less left, copied from the paper."""
    return [
        1 + (2 * n - 1) * e - ((1 + e) * n - (1 - e) * (n - 1)),
        2 * n * e - (1 + (2 * n - 1) * e - (1 - e)),
        1 + 4 * n * e - (1 + (2 * n - 1) * e + 2 * n * e),
        1 - e - (m - 1) * (1 + 4 * n * e) / m,
        1 - e - (m - 1) * (1 + (2 * n - 1) * e) / m,
    ]


def confirm(reason):
    """Each piece is an identity without negative coefficients, and together they cover the grid."""
    polynomial, covered = sympy.sympify(reason["polynomial"]), set()
    for piece in reason["pieces"]:
        x, y, value = (sympy.sympify(piece[key]) for key in ("n", "m", "value"))
        assert sympy.expand(polynomial.subs({n: x, m: y}) - value) == 0
        assert min(sympy.Poly(value, a, b).coeffs()) >= 0
        assert reason["sign"] == ">= 0" or value.subs({a: 0, b: 0}) > 0
        image = sympy.lambdify((a, b), (x, y), "math")
        covered |= {image(i - 1, j - 1) for i, j in GRID}
    assert covered >= set(GRID)
    return polynomial


@pytest.mark.parametrize(
    "text", ["1/(5*n*m)", "1/(4*n*(m-1)+m)", "1/(2*n^2+3*m^2)", "1/((n-m)^4+5*n*m)", "0"]
)
def test_a_proof_checks_out(text):
    report = lemmas.prove(text)
    assert report.status == "proved"
    for proof, margin in zip(report.inequalities, margins(n, m, sympy.sympify(text)), strict=True):
        assert sympy.cancel(sympy.sympify(proof.margin) - margin) == 0
        if sympy.cancel(margin) != 0:
            top, *positive = map(confirm, proof.reasons)
            bottom = sympy.cancel(top / margin)
            assert bottom in positive or bottom.is_positive


def test_the_largest_epsilon():
    expected = [None, None, None, 1 / (4 * n * (m - 1) + m), 1 / (2 * n * (m - 1) + 1)]
    proofs = lemmas.prove().inequalities
    for proof, limit, margin in zip(proofs, expected, margins(n, m, e), strict=True):
        assert all(confirm(reason) is not None for reason in proof.largest_reason["reasons"])
        if limit is None:
            assert proof.largest_epsilon is None
        else:
            assert sympy.cancel(sympy.sympify(proof.largest_epsilon) - limit) == 0
            assert sympy.cancel(margin.subs(e, limit)) == 0


@pytest.mark.parametrize(
    "text", ["1/(4nm)", "1/(5n)", "1e-30", "1/(3nm+100)", "-1/(5nm)", "1/(4n(m-1)+m-1e-9)", "2^-m"]
)
def test_a_failure_has_a_true_witness(text):
    report = lemmas.prove(text)
    assert report.status == "fails"
    for k, proof in enumerate(report.inequalities):
        if witness := proof.witness:
            point, epsilon = (witness["n"], witness["m"]), Fraction(witness["epsilon"])
            assert formula_from(text).at(*point) == epsilon
            gap = Fraction(witness["right"]) - Fraction(witness["left"])
            assert margins(*point, epsilon)[k] == gap < 0


def test_cancelling_does_not_hide_a_division_by_zero():
    witness = lemmas.prove("(n-60)/(5nm(n-60))").inequalities[3].witness
    assert (witness["n"], witness["epsilon"]) == (60, None)


@pytest.mark.parametrize("text", ["2^-(n+m+3)", "1/(5nm)^99", "9^9^9"])
def test_sampling_is_no_proof(text):
    assert lemmas.prove(text).status == "undecided"


@pytest.mark.parametrize(
    ("text", "value"),
    [("1/(5nm)", "1/30"), ("2^3^2", "512"), ("-n**2", "-4"), ("m-n-1", "0"), ("0.1·m/n/2", "3/40")],
)
def test_formulas(text, value):
    assert str(formula_from(text).at(2, 3)) == value


@pytest.mark.parametrize(
    "text", ["", "1/5nm", "abs(n)", "n.real", "1/(5nk)", "(n", "n 2", "ε", "(" * 90, "n+" * 200]
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="epsilon"):
        lemmas.prove(text)
