"""Sweeps: how the CPU time for 100 effective samples changes with one setting."""
