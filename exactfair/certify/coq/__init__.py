"""A certificate as a Coq file, whose theorems are stated in the terms of ``Definitions.v``.

Nothing here needs to be trusted for the proofs, which Coq checks. A sceptic only compares the
instance and the outcome in the file with her own.
"""
