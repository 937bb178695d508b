"""The BUGS language, from a model's text to a graph of arithmetic.

    text ─parsing→ syntax ─unrolling→ a node for each relation ─evaluating→ values ─graph→ Graph

Nothing here samples, and nothing runs a model's text as Python. `models/bugs` takes the graph on.
"""
