"""The default method: EF1 and fPO without copies."""
