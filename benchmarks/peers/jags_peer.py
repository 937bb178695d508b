"""JAGS on the diagnostic model, arranged so that it picks its conjugate beta sampler."""

import os
import pty
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from protocol import Floats, Stretches, serve

WARMUP = STRETCH = 1000
MODEL = """model {
  pD ~ dbeta(1, 1)
  for (t in 1:2) { positive[1, t] ~ dbeta(1, 1) T(, 0.5)
                   positive[2, t] ~ dbeta(1, 1) }
  for (i in 1:N) { D[i] ~ dbern(pD)
                   for (t in 1:2) { y[i, t] ~ dbern(positive[D[i] + 1, t]) } }
}"""


class Jags:
    """It is fed through a terminal, since it reads a pipe only in whole blocks."""

    def __init__(self, folder: Path) -> None:
        self._folder = str(folder)
        self._keyboard, terminal = pty.openpty()
        self.process = subprocess.Popen(
            ["jags"], cwd=folder, text=True, stdin=terminal, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )  # fmt: skip

    def _cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def run(self, *commands: str) -> float:
        """The CPU seconds that these took. The answer to `pwd` shows that they are over."""
        started, output = self._cpu_seconds(), ""
        os.write(self._keyboard, "\n".join([*commands, "pwd\n"]).encode())
        while self._folder not in output:
            line = self.process.stdout.readline() if self.process.stdout else ""
            output += line
            if not line or "error" in line.lower():
                raise RuntimeError(output)
        return self._cpu_seconds() - started


def r_vector(values: Floats) -> str:
    return f"c({','.join(f'{value:g}' for value in values)})"


def sample(name: str, tests: Floats, seed: int) -> Stretches:
    people = tests.shape[1]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        (folder / "model.bug").write_text(MODEL)
        (folder / "data.R").write_text(
            f'"N" <- {people}\n"y" <- structure({r_vector(tests.ravel())}, .Dim=c({people}, 2))\n'
        )
        (folder / "start.R").write_text(
            f'"pD" <- 0.3\n"D" <- {r_vector(tests.min(axis=0))}\n'
            f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n'
        )
        jags = Jags(folder)
        try:
            jags.run("model in model.bug", "data in data.R", "compile")
            jags.run("parameters in start.R", "initialize")
            yield [], jags.run(f"update {WARMUP}")
            jags.run("monitor pD")
            while True:
                seconds = jags.run(f"update {STRETCH}")
                jags.run("coda *")
                yield np.loadtxt(folder / "CODAchain1.txt")[-STRETCH:, 1], seconds
        finally:
            jags.process.kill()


if __name__ == "__main__":
    serve(sample)
