"""Check an exactfair certificate with the standard library alone, in exact arithmetic.

    python -I -S checker.py CERTIFICATE [--instance INSTANCE] [--limit NAME=N]

This is the entry point. The checker itself is the folder ``kernel`` beside it, and
``python -m exactfair.certify.one_file`` prints all of it as one file.
"""

# ruff: noqa: F401

import os
import sys
from types import ModuleType

if __name__ == "__main__" and "exactfair" not in sys.modules:
    # An empty package stands in for exactfair, so that nothing but the kernel is loaded.
    folder = os.path.dirname(os.path.realpath(__file__))
    if not os.path.isdir(os.path.join(folder, "kernel")):
        advice = "for a checker in one file, run: python -m exactfair.certify.one_file > check.py"
        print(f"error: the folder 'kernel' is not beside this file; {advice}", file=sys.stderr)
        sys.exit(2)
    sys.modules["exactfair"] = ModuleType("exactfair")
    sys.modules["exactfair"].__path__ = [folder]

from exactfair.kernel.case import Bundle, Case, Cost
from exactfair.kernel.claims.bundle_costs import check_bundle_costs
from exactfair.kernel.claims.duals import check_weights
from exactfair.kernel.claims.feasibility import check_feasible, held_pair
from exactfair.kernel.claims.inequalities import (
    check_content,
    check_inequality,
    check_prop_or_tefx,
    check_violation,
    confirm_left,
    least_alpha,
)
from exactfair.kernel.claims.least_side import most_envied
from exactfair.kernel.claims.market import check_ceei, check_mpb, check_rates
from exactfair.kernel.claims.maximin import check_floor, check_mms, confirm_worst
from exactfair.kernel.claims.pareto import (
    check_fpo,
    check_improvement,
    check_po,
    read_partition,
    replay_po,
)
from exactfair.kernel.claims.prices import by_price, mispriced
from exactfair.kernel.claims.registry import CHECKS
from exactfair.kernel.claims.sides import (
    REMOVES,
    SHARE_BASED,
    left_side,
    right_side,
    worth,
)
from exactfair.kernel.command import main, read, run
from exactfair.kernel.document import check, read_claims
from exactfair.kernel.errors import (
    CheckError,
    FalseClaim,
    Malformed,
    ReplayTooLong,
    TooLarge,
    expect,
    require,
    show,
    within,
)
from exactfair.kernel.instance_file import (
    DECIMAL,
    cell_value,
    named_table,
    parse_instance,
    same_instance,
)
from exactfair.kernel.instance_table import UNCLEAR
from exactfair.kernel.limits import DEFAULT, UNLIMITED, Limits, Ratio
from exactfair.kernel.reading import (
    RATIONAL,
    Names,
    array,
    decode,
    fields,
    integer,
    load,
    parse_json,
    picker,
    ratio,
)
from exactfair.kernel.summary import Summary, describe
from exactfair.kernel.table import Scaled

# The other names above stay importable from here, for programs that use them.
__all__ = [
    "CHECKS", "DEFAULT", "UNLIMITED", "CheckError", "FalseClaim", "Limits", "Malformed",
    "ReplayTooLong", "Summary", "TooLarge", "check", "describe", "load", "main", "parse_instance",
    "same_instance",
]  # fmt: skip

if __name__ == "__main__":
    sys.exit(main())
