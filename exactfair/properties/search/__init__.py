"""Searches by cases. Each ends with an allocation, or with a proof that none qualifies."""
