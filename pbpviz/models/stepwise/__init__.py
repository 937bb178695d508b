"""A model from a few functions: a hidden state that steps through time, and is observed."""
