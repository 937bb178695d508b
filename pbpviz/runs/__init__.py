"""From the description of an experiment to chains that run, and the results that they give."""
