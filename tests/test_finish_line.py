"""The sentence that ends a race."""

import pytest

from pbpviz.diagnostics.summary import Status, Summary
from pbpviz.runs.finish_line import Finisher, outcome_of


def lane(letter, speed, microseconds, ess=5000):
    if speed is None:
        return Finisher(letter, letter, Summary(Status.STUCK), 1e-6 * microseconds)
    status = Status.OK if ess >= 100 else Status.UNRELIABLE
    summary = Summary(status, ess=ess, ess_per_second=speed)
    return Finisher(letter, letter, summary, 1e-6 * microseconds)


@pytest.mark.parametrize(
    ("rivals", "winners", "sentence"),
    [
        (
            [("B", 100, 5), ("C", 1, 5)],
            "A",
            "A won, 10× as fast as B: it needs 20× fewer updates, though each costs 2× as much.",
        ),
        ([("B", 100, 20)], "A", "it needs 5× fewer updates, and each is 2× cheaper."),
        ([("B", 100, 10)], "A", "it needs 10× fewer updates, at about the same cost each."),
        ([("B", 250, 40)], "A", "it has 4× cheaper updates, and needs about as many."),
        ([("B", 500, 80)], "A", "it has 8× cheaper updates, though it needs 4× as many."),
        ([("B", 990, 10)], "AB", "A and B tie: their speeds differ by no more than the noise."),
        ([("B", 990, 30)], "AB", "tie: lane A has 3× cheaper updates, though it needs 3× as many."),
        ([("B", 990, 10), ("C", 100, 10)], "AB", "A and B tie for first, 10× as fast as C: lane A"),
        ([("B", 990, 10), ("C", 980, 10)], "ABC", "Lanes A, B and C tie"),
        ([("B", 1, 10, 10)], "A", "A won, likely over 330× as fast as B, which mixed too little"),
        ([("B", None, 10)], "A", "A won, since B was stuck."),
        ([("B", 9000, 10, 50)], "", "There is no winner yet"),
        ([("B", 900, 10, 90)], "", "no winner yet: A leads, but B mixed too little"),
        ([], "", "A ran alone, and took 100 updates for each effective sample."),
    ],
)
def test_it_says_who_won_by_how_much_and_why(rivals, winners, sentence):
    outcome = outcome_of([*(lane(*rival) for rival in rivals), lane("A", 1000, 10)])
    assert sentence in outcome.sentence
    assert "".join(outcome.winners) == winners
    assert ". " not in outcome.sentence
