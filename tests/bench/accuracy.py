"""How near the truth poses are, and how often the truth lies within `accuracy_95`."""

import tempfile
from dataclasses import dataclass, field
from types import ModuleType

import numpy as np
from harness import Answer, Case, Tally, ask, backsight, cases, table

FIELD_SETS = (
    "amsterdam-epochs",
    "forest-air-to-ground",
    "forest-als-strips",
    "ahn-strips",
    "livox-cones-a",
    "hannover-return",
    "ship-scan-to-cad",
)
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
COUNTS = ("Pairs", "Right", "Of them green", "False greens")


@dataclass
class Greens(Tally):
    metres: list[float] = field(default_factory=list)
    bounds: list[float] = field(default_factory=list)
    within: int = 0

    def add(self, case: Case, answer: Answer) -> None:
        super().add(case, answer)
        if answer.green and answer.bound:
            degrees, metres = case.error(answer.pose)
            self.metres.append(metres)
            self.bounds.append(answer.bound[1])
            self.within += degrees <= answer.bound[0] and metres <= answer.bound[1]

    def cells(self) -> list[object]:
        metres, bounds = self.metres or [np.nan], self.bounds or [np.nan]
        lengths = [float(np.median(metres)), max(metres), float(np.median(bounds))]
        return [*self.counts(), *(f"{1000 * length:.2f}" for length in lengths), self.within]


HEADINGS = (*COUNTS, "Median mm", "Worst mm", "Median bound, mm", "Within the bound")


def bench_sites(cli: str, scorer: ModuleType, seeds: range, *options: object) -> None:
    """Successive stations of each simulated site."""
    row, total = table("Site", *HEADINGS), Greens()
    for site in SITES:
        tally = Greens()
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                ask(cli, "simulate", site, folder, "--seed", seed, "--stations", 4, *options)
                rows = scorer.read_table(scorer.ScanSet.open(folder).folder / "pairs.tsv")
                for pair, case in zip(rows, cases(scorer, folder), strict=True):
                    if int(pair["source"][-6:-4]) == int(pair["target"][-6:-4]) + 1:
                        answer = backsight(cli, case)
                        tally.add(case, answer)
                        total.add(case, answer)
        row(site, *tally.cells())
    row("All", *total.cells())


def bench_simulated(cli: str, scorer: ModuleType, first_seed: int) -> None:
    bench_sites(cli, scorer, range(first_seed, first_seed + 2), "--points", 2_000_000)


def bench_coverage(cli: str, scorer: ModuleType, first_seed: int) -> None:
    bench_sites(cli, scorer, range(first_seed, first_seed + 13), "--points", 200_000, "--calibration", 1)


def bench_field(cli: str, scorer: ModuleType) -> None:
    row = table("Set", *HEADINGS)
    for name in (*FIELD_SETS, "eth-tls-office", "eth-tls-courtyard"):
        tally = Greens()
        for case in cases(scorer, name):
            tally.add(case, backsight(cli, case))
        row(name, *tally.cells())
