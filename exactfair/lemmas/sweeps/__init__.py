"""Many generated instances through the checks."""
