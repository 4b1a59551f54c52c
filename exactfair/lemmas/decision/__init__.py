"""Claims decided for all real costs at one size.

The code under study runs on numbers that carry a linear form (``symbolic``). A comparison that can
go either way splits the current polyhedron (``regions``), and each side gets a run (``paths``). At
the end of a run, each way in which the claim could fail (``failures``) must be empty there. Solvers
only propose (``solvers``): nothing is discarded until ``farkas`` has confirmed its multipliers.
"""
