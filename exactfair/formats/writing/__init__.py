"""Allocations written for people and for other systems."""
