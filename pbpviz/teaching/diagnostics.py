"""What each diagnostic chart looks like when a run has gone wrong."""

BAD_POSTERIOR = "Bad: lanes that disagree, or a ragged outline."
BAD_AUTOCORRELATION = "Bad: it stays high for many updates, so the chain is slow to forget."
BAD_JOINT = "Bad: a lane that covers only part of the others' cloud."
BAD_LATENT = "Bad: a lane far from the others, or from the data."
BAD_TRACES = "Bad: a chain that drifts slowly, lies flat, or keeps apart from the others."
BAD_RANKS = "Bad: uneven bars. A chain with more than its share of some ranks has lingered there."
BAD_ESS_GROWTH = (
    "Bad: a line that stays flat or falls. Ten times the time should give ten times the ESS."
)
BAD_RUNNING_MEAN = "Bad: a band that stays wide, or two that do not overlap at the end."
BAD_PAIRS = "Bad: many divergences (×), above all in one corner, which HMC then cannot enter."
