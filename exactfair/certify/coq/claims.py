"""The theorem for each claim of a certificate, and the check that proves it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.certify.coq import syntax
from exactfair.certify.coq.cases import REQUIREMENTS, Translation
from exactfair.certify.coq.subject import Subject
from exactfair.certify.coq.syntax import NotCovered

Witness = Mapping[str, Any]

# The name of each property in Definitions.v.
DEFINED = {
    "feasible": "feasible",
    "ef": "EF",
    "ef1": "EF1",
    "ef1-finite": "EF1_finite",
    "efx": "EFX",
    "tefx": "tEFX",
    "eq1": "EQ1",
    "eqx": "EQX",
    "prop": "PROP",
    "prop1": "PROP1",
    "propx": "PROPX",
    "prop-or-tefx": "PROP_or_tEFX",
    "po": "PO",
    "fpo": "fPO",
}


class Theorem(NamedTuple):
    """A statement, and a lemma of ``theory`` that reduces it to a computation."""

    statement: str
    theory: str
    lemma: str
    evidence: Sequence[str] = ()  # Definitions that the lemma uses. Nobody need read them.
    terms: Sequence[str] = ()  # Definitions that the statement uses.


def decided(name: str, arguments: str, theory: str, holds: bool = True) -> Theorem:
    """A statement that a program decides with no witness."""
    lemma = f"{'proves' if holds else 'refutes'} (decides_{name} problem {arguments})"
    statement = f"{name} problem {arguments}".strip()
    return Theorem(statement if holds else f"~ {statement}", theory, lemma)


def premises(subject: Subject) -> Iterator[tuple[str, Theorem]]:
    """What every certificate says without a claim, by the name of its theorem."""
    yield "instance_is_well_formed", decided("well_formed", "", "Allocations")
    if subject.outcome is not None:
        name, arguments = "allocation" if subject.whole else "fractional_allocation", "x"
        if subject.surplus:
            name, arguments = "allocation_with_surplus", f"{subject.surplus} x"
        yield "all_is_handed_out", decided(name, arguments, "Allocations")


def theorem_for(subject: Subject, claim: Mapping[str, Any]) -> Theorem:
    """The theorem for a claim. Raises ``NotCovered`` if there is none."""
    name, holds, witness = claim["property"], claim["holds"], claim["witness"]
    if holds is None:
        raise NotCovered(f"the certificate gives no verdict ({witness['status']})")
    if name in _WITNESSED:
        return _WITNESSED[name](subject, holds, witness)
    if name not in DEFINED:
        raise NotCovered("the Coq development does not define it")
    return decided(DEFINED[name], "x", "Allocations" if name == "feasible" else "Fairness", holds)


def _duals(subject: Subject, witness: Witness) -> str:
    """The weights, the multipliers, and as a chore's price the most that a holder values it."""
    weights = subject.per_agent(witness["weights"])
    multipliers = subject.per_agent(witness.get("load_multipliers", {}))
    prices: dict[int, mpq] = {}
    for i, held in enumerate(subject.outcome or []):
        for c in held:
            value = weights[i] * (subject.costs[i][c] or 0) + multipliers[i]
            prices[c] = max(value, prices.get(c, value))
    by_chore = [prices.get(c, mpq(0)) for c in range(len(subject.chores))]
    return "\n  ".join(map(syntax.listed, (weights, multipliers, by_chore)))


def _fpo(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    if holds:
        lemma = f"check_duals_fPO problem x {_duals(subject, witness)}"
        return Theorem("fPO problem x", "Efficiency", lemma)
    better = [held.copy() for held in subject.outcome or []]
    for move in witness["trade"]:
        c, amount = subject.chore[move["chore"]], mpq(move["amount"])
        better[subject.agent[move["from"]]][c] -= amount
        better[subject.agent[move["to"]]][c] += amount
    lemma = f"check_improvement_fPO problem x {subject.bundles(better)}"
    return Theorem("~ fPO problem x", "Efficiency", lemma)


def _po(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    if not holds:
        better = subject.bundles(subject.read_outcome(witness["allocation"]))
        return Theorem("~ PO problem x", "Efficiency", f"check_improvement_PO problem x {better}")
    if "weights" in witness:
        lemma = f"check_duals_PO problem x {_duals(subject, witness)}"
        return Theorem("PO problem x", "Efficiency", lemma)
    if "proof" not in witness:
        raise NotCovered("its witness is a replay; audit again for a proof by cases")
    evidence = list(Translation(subject, witness["proof"], ()).definitions("po"))
    lemma = "optimal_by_cases problem po_kinds costs x po_proof eq_refl"
    return Theorem("PO problem x", "Cases", lemma, evidence)


def _narrower_loads(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    bounds = ([witness[key][name] for name in subject.agents] for key in ("min_loads", "max_loads"))
    return Theorem(
        "feasible narrowed x /\\ fPO narrowed x",
        "Efficiency",
        f"check_duals_feasible narrowed x {_duals(subject, witness)}",
        terms=[f"Definition narrowed := {subject.instance(*bounds)}."],
    )


def _bargain(subject: Subject, witness: Witness) -> str:
    """An agent, a chore that she holds, and one with less pain per buck."""
    better = witness["better"]
    other = "None" if better is None else f"(Some {subject.chore[better]}%nat)"
    return f"{subject.agent[witness['agent']]} {subject.chore[witness['chore']]} {other}"


def _mpb(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    if holds:
        rates = syntax.listed(subject.per_agent(witness["rates"]))
        return Theorem("MPB problem p x", "Markets", f"check_rates_MPB problem p x {rates}")
    lemma = f"check_bargain_MPB problem p x {_bargain(subject, witness)}"
    return Theorem("~ MPB problem p x", "Markets", lemma)


def _pef1(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    return decided("pEF1", "p x", "Fairness", holds)


def _ceei(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    if subject.surplus:
        raise NotCovered("Coq's CEEI allows no copies")
    epsilon = syntax.number(witness["epsilon"])
    statement, about = f"CEEI problem {epsilon} p x", f"problem p x {epsilon}"
    if holds:
        rates = syntax.listed(subject.per_agent(witness["rates"]))
        return Theorem(statement, "Markets", f"check_equilibrium_CEEI {about} {rates}")
    lemma = f"check_earnings_CEEI {about}"
    if "mpb" in witness:
        lemma = f"check_bargain_CEEI {about} {_bargain(subject, witness['mpb'])}"
    return Theorem(f"~ {statement}", "Markets", lemma)


def _shortfall(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    if "chores" in witness:
        lemma, blamed = "too_few_agents", [subject.chore[name] for name in witness["chores"]]
    else:
        lemma, blamed = "too_few_chores", [subject.agent[name] for name in witness["agents"]]
    statement = "~ exists y, fractional_allocation problem y /\\ feasible problem y"
    return Theorem(statement, "Shortfall", f"{lemma} problem {syntax.positions(blamed)}")


def _none_exists(subject: Subject, holds: bool, witness: Witness) -> Theorem:
    names = [name for name in witness["require"] if name != "feasible"]
    if unknown := [name for name in names if name not in REQUIREMENTS]:
        raise NotCovered(f"the Coq development does not define {unknown[0]}")
    parts = ["allocation", *(DEFINED[name] for name in names), "feasible"]
    required = syntax.listing(REQUIREMENTS[name] for name in names)
    return Theorem(
        "~ exists y, " + " /\\ ".join(f"{part} problem y" for part in parts),
        "Cases",
        f"none_exists problem none_kinds costs {required} none_proof eq_refl",
        list(Translation(subject, witness["proof"], names).definitions("none")),
    )


_WITNESSED: dict[str, Callable[[Subject, bool, Witness], Theorem]] = {
    "fpo": _fpo,
    "po": _po,
    "fpo-narrower-loads": _narrower_loads,
    "mpb": _mpb,
    "pef1": _pef1,
    "ceei": _ceei,
    "rules-cannot-be-met": _shortfall,
    "none-exists": _none_exists,
}
