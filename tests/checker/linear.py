"""Fractional allocations under rules as linear programs, solved exactly by Z3."""

from fractions import Fraction

import z3


def number(value):
    value = Fraction(value)
    return f"(/ {value.numerator} {value.denominator})"


def total(terms):
    return f"(+ 0 0 {' '.join(terms)})"


def solve(names, conditions):
    """Values that meet the conditions, which are in SMT-LIB, or None."""
    solver = z3.SimpleSolver()
    declared = "".join(f"(declare-const {name} Real)" for name in names)
    solver.from_string(declared + "".join(f"(assert {condition})" for condition in conditions))
    if solver.check() == z3.unsat:
        return None
    model = solver.model()
    return {name: model.eval(z3.Real(name), True).as_fraction() for name in names}


def allocation(d, supply, distinct, bounds, burdens=None):
    """Shares that keep the rules and, if ``burdens`` are given, dominate them. Or None."""
    y = [[f"y{i}_{c}" for c in range(len(supply))] for i in range(len(d))]
    conditions = [f"(= {total(row[c] for row in y)} {number(q)})" for c, q in enumerate(supply)]
    for row, costs, (least, most) in zip(y, d, bounds, strict=True):
        for name, cost, q in zip(row, costs, supply, strict=True):
            conditions.append(
                f"(<= 0 {name} {number(0 if cost is None else 1 if distinct else q)})"
            )
        conditions.append(f"(<= {least} {total(row)} {'' if most is None else most})")
    if burdens:
        after = [
            total(f"(* {number(cost)} {name})" for name, cost in zip(*pair, strict=True) if cost)
            for pair in zip(y, d, strict=True)
        ]
        conditions += [f"(<= {new} {number(old)})" for new, old in zip(after, burdens, strict=True)]
        conditions.append(f"(< {total(after)} {number(sum(burdens))})")
    found = solve([name for row in y for name in row], conditions)
    return None if found is None else [[found[name] for name in row] for row in y]


def duals(d, x, distinct, bounds):
    """Weights and load multipliers that meet the specification's two conditions, or None."""
    agents, conditions = range(len(d)), []
    for i, (least, most) in enumerate(bounds):
        load = sum(x[i].values())
        conditions += [f"(> b{i} 0)"] + [f"(<= l{i} 0)"] * (load != most)
        conditions += [f"(>= l{i} 0)"] * (load != least)
        for c, k in ((c, k) for c in x[i] for k in agents):
            if d[k][c] is not None and not (distinct and x[k].get(c, 0) >= 1):
                low, high = (f"(+ (* {number(d[j][c])} b{j}) l{j})" for j in (i, k))
                conditions.append(f"(<= {low} {high})")
    found = solve([f"{letter}{i}" for letter in "bl" for i in agents], conditions)
    return found and [[found[f"{letter}{i}"] for i in agents] for letter in "bl"]
