"""Algorithm 1: EF1 and fPO with fewer than n copies."""
