"""Why an allocation is fair and efficient, number by number: a page, slides or a worksheet."""

from exactfair.explain.examples import example
from exactfair.explain.explanation import Explanation, explain
from exactfair.explain.whatif import WhatIf, what_if

__all__ = ["Explanation", "WhatIf", "example", "explain", "what_if"]
