"""How near the truth poses are, and how often the truth lies within `accuracy_95`."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

import numpy as np
from harness import (
    COUNTS,
    Answer,
    Case,
    SimulatedSet,
    Tally,
    ask,
    backsight,
    case_of,
    cases,
    points_in,
    rows_of,
    table,
)
from peer import FIELD_SETS

SITES = (
    "room",
    "corridor",
    "office",
    "garage",
    "yard",
    "forest",
    "street",
    "pipework",
    "rough-ground",
    "lined-tunnel",
)


@dataclass
class Errors(Tally):
    metres: list[float] = field(default_factory=list)
    bounds: list[float] = field(default_factory=list)

    def add(self, case: Case, answer: Answer) -> None:
        super().add(case, answer)
        if answer.aligned and answer.bound:
            self.metres.append(case.error(answer.pose)[1])
            self.bounds.append(answer.bound[1])

    def cells(self) -> list[object]:
        metres, bounds = self.metres or [np.nan], self.bounds or [np.nan]
        lengths = [float(np.median(metres)), max(metres), float(np.median(bounds))]
        return [*self.counts(), *(f"{1000 * length:.2f}" for length in lengths), self.within]


HEADINGS = (*COUNTS, "Median mm", "Worst mm", "Median bound, mm", "Within the bound")


def bench_sites(cli: str, seeds: range, *options: object) -> None:
    """Successive stations of each simulated site."""
    row, total = table("Site", *HEADINGS), Errors()
    for site in SITES:
        tally = Errors()
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                ask(cli, "simulate", site, folder, "--seed", seed, "--stations", 4, *options)
                for pair in rows_of(Path(folder, "pairs.tsv")):
                    if int(pair["source"][-6:-4]) == int(pair["target"][-6:-4]) + 1:
                        case = case_of(SimulatedSet(Path(folder)), pair, points_in)
                        answer = backsight(cli, case)
                        tally.add(case, answer)
                        total.add(case, answer)
        row(site, *tally.cells())
    row("All", *total.cells())


def bench_simulated(cli: str, first_seed: int) -> None:
    bench_sites(cli, range(first_seed, first_seed + 2), "--points", 2_000_000)


def bench_coverage(cli: str, first_seed: int) -> None:
    bench_sites(cli, range(first_seed, first_seed + 13), "--points", 200_000, "--calibration", 1)


def bench_field(cli: str, scorer: ModuleType) -> None:
    row = table("Set", *HEADINGS)
    for name in (*FIELD_SETS, "eth-tls-office", "eth-tls-courtyard"):
        tally = Errors()
        for case in cases(scorer, name):
            tally.add(case, backsight(cli, case))
        row(name, *tally.cells())
