"""The lessons in order, by their names in a link."""

from pbpviz.teaching.lessons.foundations import MIXING, ORDER, PROPOSALS, SCORE
from pbpviz.teaching.lessons.judgement import DECEIT, DISAGREEMENT, DOMINANCE, KNOBS

LESSONS = {
    "mixing": MIXING,
    "acceptance": SCORE,
    "proposals": PROPOSALS,
    "order": ORDER,
    "dominance": DOMINANCE,
    "deceit": DECEIT,
    "knobs": KNOBS,
    "disagreement": DISAGREEMENT,
}
