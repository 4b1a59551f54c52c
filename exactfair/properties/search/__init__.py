"""Exhaustive search over allocations, within a budget."""
