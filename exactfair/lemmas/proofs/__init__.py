"""Statements proved for all sizes or all costs."""
