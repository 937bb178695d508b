"""The package's own samplers on targets of two dimensions, one update at a time.

They run here as plain Python, which needs no compiling and lets a target see each point visited.
"""
