#!/usr/bin/env python3
"""Time exactrank, as a whole process, beside R packages, which are timed inside R."""

import random
import subprocess
import tempfile
from pathlib import Path

from measure import PROGRAM, measure


def seconds_in_r(setup: str, call: str) -> float:
    script = f"invisible(suppressMessages({{{setup}}})); cat(system.time({call})[[3]])"
    return float(subprocess.check_output(["Rscript", "-e", script], text=True))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tied = Path(folder) / "tied.csv"
        draw = random.Random(1)
        rows = [f"{group},{draw.randint(1, 20)}" for group in "ab" for _ in range(200)]
        tied.write_text("\n".join(["group,value", *rows]))
        chicks = Path(folder) / "chicks.csv"
        seconds_in_r("d <- subset(ChickWeight, Time == 21)[c('Diet', 'weight')]",
                     f"write.csv(d, '{chicks}', row.names=FALSE)")
        cars = Path(folder) / "cars.csv"
        airbags = "x <- table(MASS::Cars93[c('Type', 'AirBags')])"
        seconds_in_r(airbags, f"write.csv(x, '{cars}')")
        births = Path(folder) / "births.csv"
        parity = "x <- table(infert[c('education', 'parity')])"
        seconds_in_r(parity, f"write.csv(x, '{births}')")
        listing = "qn.test(split(1:18, 1:3), test='KW', method='exact', Nsim=1e8)"
        cases = [
            ("table kruskal-wallis --sizes 6,6,6 --algorithm enumerate", "library(kSamples)",
             listing),
            ("table kruskal-wallis --sizes 6,6,6", "library(kSamples)", listing),
            ("pvalue mann-whitney --sizes 200,200 --at 22000", "", "pwilcox(18000, 200, 200)"),
            (f"test mann-whitney {tied} --method exact",
             f"library(coin); d <- read.csv('{tied}', stringsAsFactors=TRUE)",
             "pvalue(wilcox_test(value ~ group, d, distribution='exact'))"),
            (f"test kruskal-wallis {chicks} --group Diet --method monte-carlo --precision 0.02",
             f"library(coin); d <- read.csv('{chicks}'); d$Diet <- factor(d$Diet)",
             "kruskal_test(weight ~ Diet, d, distribution=approximate(nresample=1.6e6))"),
            (f"test fisher {cars}", airbags, "fisher.test(x, workspace=2e7)"),
            (f"test fisher {births}", parity, "fisher.test(x, workspace=2e7)"),
        ]
        for command, setup, call in cases:
            ours = measure([PROGRAM, *command.split()], 3).seconds
            theirs = seconds_in_r(setup, call)
            print(f"{ours:7.3f} s  {command}\n{theirs:7.3f} s  {call}\n{theirs / ours:7.1f} x\n")


if __name__ == "__main__":
    main()
