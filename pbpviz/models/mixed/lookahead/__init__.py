"""The look-ahead ID for a pedigree: each animal's effect, given those before it and all records.

Given θ, the effects are exactly normal, with precision Q / σ²_a and mean Q⁻¹ ρ Z (y − Xβ). Here
Q = A⁻¹ + ρ Z, ρ = σ²_a / σ²_e, and Z is diagonal, with a 1 for each record. `algebra.py` finds that
mean, and a sparse factor of Q, at one value of ρ. `ids.py` blends three such values.
"""
