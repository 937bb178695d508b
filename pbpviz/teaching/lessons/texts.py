"""The six lessons. Every figure in a finding is filled in from the race that was just run."""

from collections.abc import Callable

from pbpviz.runs.experiment import Experiment, describe
from pbpviz.runs.finish import Finish
from pbpviz.settings import Value
from pbpviz.teaching.lessons.form import Lesson, Question, Readings, Round

EQUAL_TIME = Finish(seconds=0.75)


def _race(model: str, *methods: str, **changes: Value) -> Experiment:
    return describe(model, changes=changes, lane_names=methods)


def _ratio(top: str, bottom: str, figure: str = "speed") -> Callable[[Readings], float]:
    return lambda lanes: getattr(lanes[top], figure) / getattr(lanes[bottom], figure)


def _which(
    words: str, first: str, second: str, ratio: Callable[[Readings], float], usual: int
) -> Question:
    """`ratio` is the second's figure over the first's."""
    return Question(words, ratio, (1 / 1.25, 1.25), (first, "About the same", second), usual)


def _rhat(words: str, method: str, usual: int) -> Question:
    options = "Under 1.05: all seems well", "Over 1.05: a warning"
    return Question(words, lambda lanes: lanes[method].rhat, (1.05,), options, usual)


_FASTER = "Which will give more ESS/sec?"

MIXING = Lesson(
    "Mixing",
    "Why thousands of draws can be worth only a few.",
    [
        Round(
            "How much of a trait is inherited? The answer, r², rests on 1,000 latent variables: "
            "one genetic effect for each animal. Four Gibbs chains will make 10,000 draws each.",
            Question(
                "How many independent draws will those 40,000 be worth?",
                lambda lanes: lanes["standard"].ess,
                (50, 4000),
                ("Under 50", "Some hundreds, or a thousand or two", "Over 4,000"),
                usual=1,
            ),
            _race("mixed", "standard", r2=0.5, warmup=2000),
            Finish(updates=10_000),
            "They were worth {standard.ess}. That is the effective sample size, or ESS. The chains "
            "took {standard.updates_per_ess} updates to yield one new piece of information.",
            "Each draw starts from the last, so neighbours are alike. How fast a chain forgets "
            "where it was is called its mixing.",
        ),
        Round(
            "Now the trait is hardly inherited: r² is 0.05. The sampler and the number of animals "
            "are the same.",
            Question(
                "What will happen to the ESS?",
                _ratio("standard", "earlier_standard", "ess"),
                (0.67, 1.5),
                ("It will fall", "It will stay about the same", "It will rise"),
                usual=0,
            ),
            _race("mixed", "standard", r2=0.05, warmup=2000),
            Finish(updates=10_000),
            "It went from {earlier_standard.ess} to {standard.ess}. See how each trace wanders.",
            "The 1,000 effects fix their own variance very tightly, and that variance holds the "
            "effects in turn. The records allow a far wider range, but moving one thing at a time, "
            "the chain can only shuffle across it.",
        ),
        Round(
            "A posterior-based proposal (PBP) jumps in the parameters, and moves all 1,000 effects "
            "to match, in one proposal. The data are the same.",
            Question(
                "How will its ESS compare, for as many updates?",
                _ratio("pbp1", "standard", "ess"),
                (1, 3),
                ("Lower", "Up to 3 times as high", "Over 3 times as high"),
                usual=2,
            ),
            _race("mixed", "standard", "pbp1", r2=0.05, warmup=2000),
            Finish(updates=10_000),
            "Its ESS was {measure} times as high: {pbp1.ess} against {standard.ess}.",
            "The effects shrink and stretch with their variance, so they no longer hold it back.",
        ),
    ],
    "A chain mixes slowly when θ and the latent variables hold each other in place. The cure is to "
    "move them together.",
    "mixing",
)

SCORE = Lesson(
    "ESS/sec, not acceptance",
    "Which number says that a sampler is good.",
    [
        Round(
            "Two samplers estimate how much of a trait is inherited. Standard draws one variable "
            "at a time. The PBP moves 1,000 at once. Each gets the same CPU time.",
            _which(
                "Which will have more of its proposals accepted?",
                "Standard", "The PBP", _ratio("pbp1", "standard", "acceptance"), usual=0,
            ),
            _race("mixed", "standard", "pbp1", r2=0.05, warmup=10_000),
            EQUAL_TIME,
            "Standard had {standard.acceptance}% accepted, and the PBP {pbp1.acceptance}%. Yet "
            "their ESS/sec were {standard.speed} and {pbp1.speed}.",
            "A small move is easy to accept, and goes nowhere. What counts is the distance that is "
            "covered in a given time.",
        ),
        Round(
            "Perhaps the PBP would do better still with fewer rejections. We tune its jumps until "
            "80% are accepted.",
            Question(
                "What will happen to its ESS/sec?",
                _ratio("pbp1", "earlier_pbp1"),
                (0.67, 1.5),
                ("It will fall", "It will stay about the same", "It will rise"),
                usual=0,
            ),
            _race("mixed", "pbp1", r2=0.05, warmup=10_000, acceptance=0.8),
            EQUAL_TIME,
            "With {pbp1.acceptance}% accepted, it went from {earlier_pbp1.speed} to {pbp1.speed}.",
            "The only way to be accepted so often is to ask for very little. A random walk does "
            "best when it is bold enough to fail most of the time.",
        ),
        Round(
            "On a population model, particle MCMC runs dozens of simulations to judge each jump. A "
            "model-based proposal (MBP) adjusts just one.",
            _which(_FASTER, "The MBP", "Particle MCMC", _ratio("pmcmc0", "mbp"), usual=0),
            _race("logistic", "mbp", "pmcmc0", M=21, chains=2),
            Finish(seconds=2),
            "The MBP gave {mbp.speed} and particle MCMC {pmcmc0.speed}. They took "
            "{mbp.updates_per_ess} and {pmcmc0.updates_per_ess} updates for an effective sample, "
            "but an update cost {mbp.microseconds} µs against {pmcmc0.microseconds} µs.",
            "A count of updates is no fairer than the acceptance rate, since it hides their cost.",
        ),
    ],
    "Judge a sampler by effective samples for each second. The acceptance rate is for tuning it.",
    "tuning",
)  # fmt: skip

PROPOSALS = Lesson(
    "MBP against PBP",
    "What a proposal gains by looking at the data.",
    [
        Round(
            "A model-based proposal (MBP) jumps in θ, and shifts each latent variable as the model "
            "alone says. Here those are 1,000 genetic effects, and a record says little of each.",
            _which(_FASTER, "Standard", "The MBP", _ratio("mbp", "standard"), usual=2),
            _race("mixed", "standard", "mbp", r2=0.02),
            EQUAL_TIME,
            "The MBP gave {mbp.speed} and Standard {standard.speed}: {measure} times as much.",
            "The data hardly mind where each latent variable goes, so a move that suits the model "
            "is nearly a move that suits the posterior.",
        ),
        Round(
            "Now the latent variables say who is infected, and each person has two test results. "
            "To raise the prevalence, the MBP infects people at random.",
            _which(_FASTER, "Standard", "The MBP", _ratio("mbp", "standard"), usual=0),
            _race("diagnostic", "standard", "mbp"),
            EQUAL_TIME,
            "Standard gave {standard.speed}, and the MBP {mbp.speed}.",
            "It infects people who tested negative twice, and the data object. Its jumps were "
            "tuned until a third were accepted, and by then they were tiny.",
        ),
        Round(
            "A PBP shifts each latent variable along an importance distribution (ID), which has "
            "seen that person's results. It infects those who were likely to be infected.",
            Question(
                "How will its ESS/sec compare with the MBP's?",
                _ratio("pbp1", "mbp"),
                (3, 30),
                ("Up to 3 times as high", "3 to 30 times", "Over 30 times"),
                usual=2,
            ),
            _race("diagnostic", "mbp", "pbp1"),
            EQUAL_TIME,
            "It was {measure} times as high: {pbp1.speed} against {mbp.speed}.",
            "Here the ID is the exact posterior of each status. So the latent variables cancel out "
            "of the acceptance ratio, and θ moves as if they were not there.",
        ),
    ],
    "Both carry the latent variables along with θ. The MBP follows the model, and a PBP follows a "
    "guess at the posterior, which matters when the data are strong.",
    "one_pbp",
)

ORDER = Lesson(
    "ID order and its cost",
    "How much data a proposal should look at.",
    [
        Round(
            "An animal's ID can see no records (order 0), its own (order 1), or those of three "
            "generations of its offspring too (order 4). Each chain makes 6,000 updates.",
            _which(
                "Which will reach the higher ESS?",
                "Order 0", "Order 4", _ratio("pbp4", "mbp", "ess"), usual=2,
            ),
            _race("mixed", "mbp", "pbp1", "pbp4", r2=0.5, chains=2, warmup=3000),
            Finish(updates=6000),
            "Orders 0, 1 and 4 reached {mbp.ess}, {pbp1.ess} and {pbp4.ess}.",
            "The more an ID sees, the closer it is to the true posterior, and the longer the jumps "
            "in θ that can be accepted.",
        ),
        Round(
            "The data are the same, but now each method gets the same CPU time.",
            _which(_FASTER, "Order 1", "Order 4", _ratio("pbp4", "pbp1"), usual=0),
            _race("mixed", "pbp1", "pbp4", r2=0.5, chains=2, warmup=3000),
            Finish(seconds=1.5),
            "Order 1 gave {pbp1.speed} and order 4 gave {pbp4.speed}. An update cost "
            "{pbp1.microseconds} µs against {pbp4.microseconds} µs.",
            "Distant relatives say little of an animal, but there are many of them to visit. The "
            "gain levels off, and the cost does not.",
        ),
        Round(
            "When volatility persists (φ = 0.98), returns 50 days ahead still tell of today. Order "
            "4 sees three days ahead. Our look-ahead ID sums up all of them in one pass.",
            Question(
                "How will its ESS/sec compare with that of order 4?",
                _ratio("lookahead", "pbp4"),
                (1, 5),
                ("Lower: it must cost too much", "Up to 5 times as high", "Over 5 times as high"),
                usual=2,
            ),
            _race("volatility", "pbp4", "lookahead", phi=0.98, sigma2=0.02, chains=2),
            Finish(seconds=1.5),
            "It was {measure} times as high. An update cost {lookahead.microseconds} µs, against "
            "{pbp4.microseconds} µs.",
            "All the days share that one pass, so seeing far is cheap. An ID this good also allows "
            "bolder proposals for θ, which look-ahead uses too.",
        ),
    ],
    "A better ID always helps an update. It helps a race only while it gains more than it costs.",
    "id_order",
)  # fmt: skip

DOMINANCE = Lesson(
    "Model or data dominant",
    "Why no sampler wins everywhere.",
    [
        Round(
            "A population has unseen births and deaths in each of 400 steps. It is counted only 3 "
            "times, so the model says far more about those events than the data do.",
            _which(_FASTER, "Standard", "The MBP", _ratio("mbp", "standard"), usual=2),
            _race("logistic", "standard", "mbp", M=3),
            EQUAL_TIME,
            "The MBP gave {mbp.speed}, and Standard {standard.speed}.",
            "This is model-dominant. The imagined events fix the birth rate tightly, and three "
            "counts hardly fix it at all. The MBP changes rate and events together, and the counts "
            "seldom notice.",
        ),
        Round(
            "The same population is now counted at every step: 401 times.",
            _which(_FASTER, "Standard", "The MBP", _ratio("mbp", "standard"), usual=0),
            _race("logistic", "standard", "mbp", M=401),
            EQUAL_TIME,
            "Standard went from {earlier_standard.speed} to {standard.speed}, and the MBP from "
            "{earlier_mbp.speed} to {mbp.speed}.",
            "This is data-dominant. The counts hold the population's path, so one extra birth "
            "upsets all that follow it. Small local moves suit that well.",
        ),
        Round(
            "There are still 401 counts. The look-ahead PBP adds births and deaths only where the "
            "later counts leave room for them.",
            _which(_FASTER, "Standard", "Look-ahead", _ratio("lookahead", "standard"), usual=2),
            _race("logistic", "standard", "lookahead", M=401),
            EQUAL_TIME,
            "Look-ahead gave {lookahead.speed}, and Standard {standard.speed}.",
            "A joint move can work among dense data too, if its ID knows those data.",
        ),
    ],
    "Ask what holds the latent variables in place. If it is the model, move them with θ. If it is "
    "the data, use local moves, or an ID that sees those data.",
    "methods",
)

_TWO_MODES: dict[str, Value] = {
    "pD": 0.2, "Se1": 0.9, "Se2": 0.9, "Sp1": 0.95, "Sp2": 0.95,
    "prior_Sp1": "uniform(0, 1)", "prior_Sp2": "uniform(0, 1)",
}  # fmt: skip
# With this seed, the lone chain passes its check. With most it fails, and is just as wrong.
_THOUSANDS: dict[str, Value] = {
    "K": 3000, "P0": 150, "prior_K": "uniform(0, 6000)", "warmup": 3000, "seed": 204,
}  # fmt: skip
DECEIT = Lesson(
    "A chain that looks fine",
    "What a good trace and a good R-hat cannot prove.",
    [
        Round(
            "One standard chain estimates the birth rate of a large population, from three counts. "
            "R-hat compares the two halves of its short run: near 1, they agree.",
            _rhat("What will R-hat say?", "standard", usual=0),
            _race("logistic", "standard", chains=1, **_THOUSANDS),
            Finish(updates=300),
            "R-hat was {standard.rhat}, and the ESS {standard.ess}. The birth rate seems to be "
            "{standard.mean}, give or take {standard.sd}.",
            "The trace is level and fuzzy, as a good one should be. Only the small ESS hints at "
            "trouble. Would you publish it?",
        ),
        Round(
            "We run four such chains from different starts, with a look-ahead PBP beside them.",
            _rhat("What will R-hat say of the standard chains?", "standard", usual=1),
            _race("logistic", "standard", "lookahead", **_THOUSANDS),
            Finish(updates=8000),
            "R-hat was {standard.rhat}. The PBP finds {lookahead.mean}, give or take "
            "{lookahead.sd}, where the lone chain claimed {earlier_standard.mean}, give or take "
            "{earlier_standard.sd}.",
            "The fuzz was the birth rate jittering around one set of events. Those change so "
            "slowly that a short run can miss their drift, as the one that we picked did.",
        ),
        Round(
            "Two tests estimate a prevalence, and the priors let a test be worse than a coin. Swap "
            "“infected” and “healthy”, and the data fit just as well. So the posterior has two "
            "equal peaks, and its mean is exactly 0.5.",
            _rhat("Four PBP chains start with good tests. What will R-hat say?", "pbp1", usual=0),
            _race("diagnostic", "pbp1", **_TWO_MODES),
            Finish(updates=20_000),
            "R-hat was {pbp1.rhat}, and the ESS {pbp1.ess}. But the mean was {pbp1.mean}, not 0.5.",
            "No chain found the other peak, so they all agreed. That is why the usual priors here "
            "keep each specificity above 0.5.",
        ),
    ],
    "Diagnostics can show that a run is wrong, never that it is right. Use several chains, start "
    "them far apart, and compare with another method.",
    "methods",
)

LESSONS = {
    "mixing": MIXING,
    "acceptance": SCORE,
    "proposals": PROPOSALS,
    "order": ORDER,
    "dominance": DOMINANCE,
    "deceit": DECEIT,
}
