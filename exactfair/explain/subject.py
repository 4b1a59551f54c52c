"""What is to be explained: a certificate, or an instance with the options of its run."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from exactfair.api.verifying import checked_file, holds_certificate, verify
from exactfair.certify.certificate import Certificate
from exactfair.formats.files.jsontext import is_certificate
from exactfair.formats.files.source import located, read_source
from exactfair.formats.instances import instance_in
from exactfair.formats.options import Options
from exactfair.lemmas.cases import Case, case_in, case_parts, epsilon_at, is_case
from exactfair.lemmas.proofs.formula import formula_from
from exactfair.methods.record import OPTION_WORDS
from exactfair.methods.registry import METHODS
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.limits import DEFAULT_LIMITS
from exactfair.model.text import listing


@dataclass(frozen=True)
class Subject:
    """An instance with arguments of ``allocate``, or a certificate that has passed the checker."""

    given: Instance | Certificate
    options: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    """What the reader must be told about options that are not used."""

    def with_options(self, **chosen: Any) -> "Subject":
        """With the user's options, of which ``None`` is not given, in place of a case's own."""
        chosen = {name: value for name, value in chosen.items() if value is not None}
        if isinstance(self.given, Certificate) and chosen:
            raise InputError(f"a certificate is explained as it is, without {listing(chosen)}")
        options, notes = {**self.options, **chosen}, []
        method = options.get("method", "auto")
        require_one_of("method", method, METHODS)
        for name in sorted(self.options.keys() - {"method", *chosen, *METHODS[method].options}):
            del options[name]
            notes.append(f"The case has {OPTION_WORDS[name]}, which method {method} does not use.")
        return replace(self, options=options, notes=tuple(notes))


def case_subject(instance: Instance, case: Mapping[str, Any]) -> Subject:
    """A case's run. One that has an ε or a start is of Algorithm 1, unless it says otherwise."""
    options = {
        name: case[name] for name in ("method", "epsilon", "start") if case.get(name) is not None
    }
    if "epsilon" in options:
        problem, formula = problem_of(instance), formula_from(options["epsilon"])
        options["epsilon"] = epsilon_at(formula, problem.n, max(problem.units, 1))
    return Subject(instance, {"method": "surplus", **options} if options else {})


def subject_from(given: Any) -> Subject:
    """From any form that ``explain`` takes. A certificate is checked."""
    if isinstance(given, str | os.PathLike):
        source, options = read_source(given, DEFAULT_LIMITS), Options()
        if holds_certificate(source, options):
            return Subject(Certificate(checked_file(source, options)[0]))
        if case := case_in(source, options):
            with located(source.name):
                return subject_from(case)
        return Subject(instance_in(source, options))
    if hasattr(type(given), "columns"):  # A DataFrame's attributes are its users' chores.
        return Subject(Instance(given))
    if isinstance(given, Case):
        return case_subject(given.instance, given.to_dict())
    if is_case(given):
        return case_subject(case_parts(given)[0], given)
    certificate = getattr(given, "certificate", given)
    given = getattr(given, "proof", None) if certificate is None else certificate
    if given is None:
        raise InputError("there is nothing to explain: neither an instance nor a certificate")
    if isinstance(given, Certificate) or is_certificate(given):
        verify(given)
        return Subject(Certificate(given) if isinstance(given, dict) else given)
    return Subject(given if isinstance(given, Instance) else Instance(given))
