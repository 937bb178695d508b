"""Samplers that draw latent variables afresh from their IDs, and weight them (Appendices A, K)."""
