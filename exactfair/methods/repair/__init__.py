"""Short repairs of a given allocation. Floating point proposes them, and the judges decide."""
