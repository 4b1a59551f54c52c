"""The default method under rules: EF1 and fPO among the allocations that keep them."""
