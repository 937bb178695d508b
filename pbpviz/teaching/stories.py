"""Each model as the Models page tells it: its story, its equations and its graph."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Kind = Literal["Parameter θ", "Latent ξ", "Data y"]
THETA: Kind = "Parameter θ"
XI: Kind = "Latent ξ"
Y: Kind = "Data y"


class Vertex(NamedTuple):
    label: str
    kind: Kind
    x: float
    y: float
    parents: Sequence[str] = ()


class Equation(NamedTuple):
    latex: str
    words: str


class Sharpening(NamedTuple):
    """How to make the ridge narrower."""

    setting: str
    symbol: str
    blunt: float  # a value of that setting
    sharp: float
    words: str


class Story(NamedTuple):
    words: str
    difficulty: str  # why moving one variable at a time can be slow here
    equations: Sequence[Equation]
    graph: Sequence[Vertex]
    graph_words: str
    knobs: Sequence[str]  # the settings that the page offers
    sharpening: Sharpening


STORIES = {
    "volatility": Story(
        "Markets have calm spells and stormy ones. We see each day's return, but not the "
        "volatility behind it, which drifts from day to day.",
        "A path of volatilities fixes σ², the size of its own steps, more tightly than the returns "
        "do. So σ² can move only as fast as the whole path is redrawn.",
        (
            Equation(
                r"h_t \sim \mathrm{N}\big(\mu + \phi\,(h_{t-1} - \mu),\ \sigma^2\big)",
                "The log-variance h is pulled back towards μ, and takes a random step.",
            ),
            Equation(
                r"y_t = e^{h_t / 2}\, u_t, \qquad u_t \sim t_\nu",
                "The return is heavy-tailed noise, scaled by that day's volatility.",
            ),
        ),
        (
            Vertex("μ", THETA, 1, 2),
            Vertex("φ", THETA, 2, 2),
            Vertex("σ²", THETA, 3, 2),
            Vertex("ν", THETA, 1.5, -0.9),
            Vertex("h₁", THETA, 0, 1),
            Vertex("h₂", XI, 1.5, 1, ("h₁", "μ", "φ", "σ²")),
            Vertex("h₃", XI, 3, 1, ("h₂", "μ", "φ", "σ²")),
            Vertex("y₁", Y, 0, 0, ("h₁", "ν")),
            Vertex("y₂", Y, 1.5, 0, ("h₂", "ν")),
            Vertex("y₃", Y, 3, 0, ("h₃", "ν")),
        ),
        "Three days. The first day's h is counted as a parameter.",
        ("phi", "sigma2", "days"),
        Sharpening(
            "phi", "φ", 0.99, 0.3,
            "Lower φ, and the ridge sharpens: short spells are hard to see in the returns, so the "
            "data say less about σ².",
        ),
    ),
    "diagnostic": Story(
        "Some people are infected, and nobody knows who. Each takes two imperfect tests. How "
        "common is the infection, and how good are the tests?",
        "Four counts cannot fix five parameters, so the posterior is a long ridge. Once many "
        "people's statuses are given, the parameters have little room to move along it.",
        (
            Equation(
                r"D_i \sim \mathrm{Bernoulli}(p_D)",
                "Person i is infected with a chance equal to the prevalence.",
            ),
            Equation(
                r"y_{ik} \sim \mathrm{Bernoulli}\big(D_i\, Se_k + (1 - D_i)(1 - Sp_k)\big)",
                "Test k finds an infection with chance Se, and clears the healthy with chance Sp.",
            ),
        ),
        (
            Vertex("pD", THETA, 1.5, 2),
            Vertex("Se₁", THETA, 0, -0.9),
            Vertex("Sp₁", THETA, 1, -0.9),
            Vertex("Se₂", THETA, 2, -0.9),
            Vertex("Sp₂", THETA, 3, -0.9),
            Vertex("D", XI, 1.5, 1, ("pD",)),
            Vertex("y₁", Y, 0.5, 0.1, ("D", "Se₁", "Sp₁")),
            Vertex("y₂", Y, 2.5, 0.1, ("D", "Se₂", "Sp₂")),
        ),
        "One person. Everyone has their own D and results, and shares the parameters.",
        ("pD", "Se1", "Sp1", "P"),
        Sharpening(
            "P", "P", 50, 2000,
            "Add people, and the ridge sharpens: their statuses fix the prevalence ever more "
            "tightly, but their results do not.",
        ),
    ),
    "mixed": Story(
        "Relatives are alike because they share genes. From a pedigree and a record of each "
        "animal, a breeder asks what share of a trait's variance is inherited.",
        "When little is inherited, the genetic effects fix their own variance far more tightly "
        "than the records do.",
        (
            Equation(
                r"a_i \sim \mathrm{N}\big(\tfrac12 (a_{\mathrm{sire}} + a_{\mathrm{dam}}),"
                r"\ m_i\, \sigma_a^2\big)",
                "An animal's genetic effect is near its parents' mean. The share m is 1 for a "
                "founder, and ½ if both parents are known and not inbred.",
            ),
            Equation(
                r"y_i \sim \mathrm{N}(x_i^\top \beta + a_i,\ \sigma_e^2), \qquad "
                r"r^2 = \sigma_a^2 / (\sigma_a^2 + \sigma_e^2)",
                "Its record adds fixed effects, such as sex, and noise. r² is the heritability.",
            ),
        ),
        (
            Vertex("σ²ₐ", THETA, 1.5, 2.1),
            Vertex("β", THETA, 0.8, -0.9),
            Vertex("σ²ₑ", THETA, 2.2, -0.9),
            Vertex("a₁", XI, 0, 1.4, ("σ²ₐ",)),
            Vertex("a₂", XI, 3, 1.4, ("σ²ₐ",)),
            Vertex("a₃", XI, 1.5, 1, ("a₁", "a₂", "σ²ₐ")),
            Vertex("y₁", Y, 0, 0.1, ("a₁", "β", "σ²ₑ")),
            Vertex("y₂", Y, 3, 0.1, ("a₂", "β", "σ²ₑ")),
            Vertex("y₃", Y, 1.5, 0.1, ("a₃", "β", "σ²ₑ")),
        ),
        "Two parents and their offspring.",
        ("r2", "N"),
        Sharpening(
            "r2", "r²", 0.8, 0.02,
            "Lower r², and the ridge sharpens: small effects fix their variance as well as large "
            "ones do, but the records hardly show them.",
        ),
    ),
    "logistic": Story(
        "A population grows until it runs out of room. Now and then some of its animals are "
        "trapped and counted. How fast are they born, and how fast do they die?",
        "When counts are few, the unseen births and deaths fix the rates far more tightly than "
        "the counts do.",
        (
            Equation(
                r"b_t \sim \mathrm{Poisson}\big(\tau\, r_b\, P_t \max(1 - P_t / K,\ 0)\big)",
                "Births in a step of length τ slow down as the population P nears K.",
            ),
            Equation(
                r"d_t \sim \mathrm{Poisson}(\tau \mu P_t)",
                "Each animal dies at the rate μ.",
            ),
            Equation(
                r"P_{t+1} = P_t + b_t - d_t, \qquad y_t \sim \mathrm{Binomial}(P_t,\ p)",
                "Both change the population. A count catches each animal with chance p.",
            ),
        ),
        (
            Vertex("rb", THETA, 0.5, 2.1),
            Vertex("K", THETA, 1.5, 2.1),
            Vertex("μ", THETA, 1, -0.9),
            Vertex("p", THETA, 3, -0.9),
            Vertex("P₁", XI, 0, 0.6),
            Vertex("b₁", XI, 1, 1.15, ("P₁", "rb", "K")),
            Vertex("d₁", XI, 1, 0.05, ("P₁", "μ")),
            Vertex("P₂", XI, 2, 0.6, ("P₁", "b₁", "d₁")),
            Vertex("y₂", Y, 3, 0.6, ("P₂", "p")),
        ),
        "One step, with a count at its end. A step need not have one.",
        ("rb", "K", "M"),
        Sharpening(
            "M", "M", 401, 3,
            "Take counts away, and the ridge sharpens: the events fix the rate just as well, but "
            "the data say less.",
        ),
    ),
}  # fmt: skip
