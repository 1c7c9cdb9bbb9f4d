"""Proofs by branch and bound, with Pyomo and HiGHS."""
