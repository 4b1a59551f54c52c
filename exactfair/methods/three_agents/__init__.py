"""Theorem 2: tEFX or proportionality for three agents."""
