"""Proofs by cases, as certificates/cases.md specifies them."""
