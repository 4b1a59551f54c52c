"""The exceptions that exactfair raises, each with the exit status of the command line."""

from typing import Any


class ExactFairError(Exception):
    """The root of every error that exactfair raises."""

    exit_status = 2


class InputError(ExactFairError, ValueError):
    """An instance, allocation, option or file cannot be used as given."""


class LimitError(InputError):
    """An input is larger than a limit that the user can raise."""


class UnsupportedError(InputError):
    """The chosen method's proof does not cover a feature of the instance."""


class CertificateError(ExactFairError):
    """The checker did not accept a certificate."""


class MalformedCertificateError(CertificateError, InputError):
    """The document is not a certificate that the checker can vouch for."""


class FalseCertificateError(CertificateError):
    """The certificate is well formed, and something that it states is not so."""

    exit_status = 1


class NoEquilibriumError(ExactFairError):
    """The market has no equilibrium, or forbidden pairs kept the engine from finding one."""

    exit_status = 1


class InfeasibleError(ExactFairError):
    """No allocation keeps the rules, or none that does has the properties asked of a repair.

    Attributes
    ----------
    chores, agents : tuple of str
        Those to blame: chores and all who may take them, or agents and all that they may take.
    needed, possible : int
        The units that the quantities or the least loads call for, and the most that there can be.
    certificate : Certificate
        The checked proof, whose claim is ``rules-cannot-be-met``. If the properties are to blame,
        it is ``none-exists``, and the other attributes are empty or 0.
    """

    exit_status = 1
    chores: tuple[str, ...] = ()
    agents: tuple[str, ...] = ()
    needed: int = 0
    possible: int = 0
    certificate: Any


class UndecidedError(ExactFairError):
    """A search used up its budget before it had an answer."""

    exit_status = 3


class AmbiguousTruthError(ExactFairError, TypeError):
    """A verdict was used as a boolean, where "undecided" would pass for an answer."""


class MissingVerdictError(ExactFairError, KeyError):
    """A report was asked about a property that it did not decide."""

    __str__ = Exception.__str__
