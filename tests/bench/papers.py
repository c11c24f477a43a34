"""The comparison of Osipov et al. 2023, repeated on the real scans."""

import tempfile
from pathlib import Path
from types import ModuleType

import numpy as np
from harness import SHARED, Answer, Case, Tally, ask, backsight, cases, table, tally_of

DESCRIPTORS = ("fpfh", "whi16", "whi36")


def our_tally(cli: str, some: list[Case], method: str) -> Tally:
    return tally_of(some, (backsight(cli, case, "--method", method) for case in some))


def open3d_tally(scorer: ModuleType, some: list[Case], solver: str) -> Tally:
    peer = scorer.open3d_peer(solver)

    def register(case: Case) -> Answer:
        answer = peer(*case.clouds(), case.scans)
        return Answer(False, np.array(answer["target_from_source"]), answer["seconds"])

    return tally_of(some, map(register, some))


def bench_defaults(cli: str, scorer: ModuleType) -> None:
    row = table("Set", "Method", "Pairs", "Right", "Of them aligned", "Aligned but wrong", "ms")
    for name in ("eth-tls-office", "kitti-00"):
        some = list(cases(scorer, name))
        tallies = {method: our_tally(cli, some, method) for method in ("figra", "teaser", "fgr")}
        for method, tally in {**tallies, "Open3D FGR": open3d_tally(scorer, some, "fgr")}.items():
            row(name, method, *tally.counts(), f"{1000 * tally.seconds / tally.pairs:.0f}")


def bench_table_2(cli: str, scorer: ModuleType) -> None:
    sets = [list(cases(scorer, "eth-tls-office")), list(cases(scorer, "3dmatch-redkitchen", every=3))]
    matchers = ["figra:"] + [
        f"{method}:advanced_matching={on}," for method in ("teaser", "fgr") for on in ("true", "false")
    ]
    lines = {
        matcher.strip(":,"): [f"{matcher}descriptor={each}" for each in DESCRIPTORS] for matcher in matchers
    }
    lines |= {method: [method] for method in ("go-icp:time_limit=2,trim=0.3", "bayesian-icp", "auto")}
    row = table("Method", "Office, % right", "ms", "Kitchen, % right", "ms", "Aligned but wrong")
    for title, methods in lines.items():
        cells, aligned_but_wrong = [], 0
        for some in sets:
            tallies = [our_tally(cli, some, method) for method in methods]
            cells.append(" / ".join(f"{100 * len(each.right_errors) / each.pairs:.0f}" for each in tallies))
            cells.append(" / ".join(f"{1000 * each.seconds / each.pairs:.0f}" for each in tallies))
            aligned_but_wrong += sum(each.aligned_but_wrong for each in tallies)
        row(title, *cells, aligned_but_wrong)


def bench_synthetic(cli: str, scorer: ModuleType) -> None:
    methods = ("figra:descriptor=whi16", "figra:descriptor=whi36")
    passed, runs = dict.fromkeys(methods, 0), 0
    raced: list[Case] = []
    with tempfile.TemporaryDirectory() as scratch:
        for seed, cloud in enumerate(sorted((SHARED / "data/eth-tls-office").glob("*.pcd"))):
            folder = Path(scratch, cloud.stem)
            ask(cli, "make-pairs", cloud, folder, "--set", "count=20", "--set", f"seed={seed}")
            for method in methods:
                summary = ask(cli, "compare", folder / "pairs.tsv", "--method", method)["summary"][0]
                passed[method] += summary["right"]
            runs += summary["runs"]
            scans = scorer.ScanSet(folder, False, np.degrees(0.03), 0.01, 0.2)
            for pair in scorer.read_table(folder / "pairs.tsv")[:4]:
                source, target = (scorer.read_points(folder / pair[role]) for role in ("source", "target"))
                raced.append(Case(source, target, scorer.matrix_of(pair), np.eye(4), np.eye(4), scans))
    row = table("Synthetic test", "Pairs", "Passed")
    for method, count in passed.items():
        row(method, runs, count)
    ours, peer = our_tally(cli, raced, "figra"), open3d_tally(scorer, raced, "ransac")
    times = [f"{1000 * each.seconds / each.pairs:.0f} ms" for each in (ours, peer)]
    ratio = peer.seconds / ours.seconds
    print(f"\nOn {len(raced)} of them: figra {times[0]}, Open3D RANSAC {times[1]}, ratio {ratio:.1f}")


def bench_papers(cli: str, scorer: ModuleType) -> None:
    bench_defaults(cli, scorer)
    bench_synthetic(cli, scorer)
    bench_table_2(cli, scorer)
