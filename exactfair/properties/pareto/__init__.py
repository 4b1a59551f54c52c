"""Pareto optimality, fractional and integral."""
