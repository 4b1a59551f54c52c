"""The checker of exactfair certificates: the standard library alone, in exact arithmetic.

certificates/README.md is the specification. Start at ``check`` in ``document``. There ``Case``
reads the instance and the outcome, and each ``check_*`` function of ``claims`` recomputes one kind
of claim from them. Agents (i, j, k) and chores (b, c) are positions.

A function named ``plain_*`` is a definition, written for reading. The shortcut beside it is what
runs. It says what it assumes, and the tests compare the two.
"""
