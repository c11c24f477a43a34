"""Registers pairs through the command line, beside KISS-Matcher refined by small_gicp, and prints tables.

pairs       the real sets as they are, with the times of both
variants    the survey stations tilted, and moved far from their scanners; scans of unrelated sites
simulated   sites that the simulator makes from fresh seeds, against their exact poses
papers      FIGRA and its rivals: recall, the synthetic test, and speed beside Open3D

These run only by name:
coverage    how often the truth lies within the error bar, with calibration errors
field       the real forest, aerial, mobile and changed sites, and the survey stations with true poses
files       loading and exporting 5 and 50 million points, beside CloudCompare and pye57
stations    the real station sets, and wall-planes beside its paper
site        18 stations and 186 million points, as in the stop-and-go paper
buildings   hotels, bare shells, stair towers and car parks, with and without order and priors
loop        60 sparse, noisy stations round a block
growth      100 and 1,000 stations in order; 20 and 200 shuffled
odometry    the 2D logs
lines       the line features and the spectra on the real office; two scans of 5 million points
lidar       3D odometry beside the kiss-icp package; decoding beside ouster-sdk
closures    loop closing on the 2D logs and on simulated drives, beside the kiss-slam package
"""

import argparse
import os
import time
from types import ModuleType

import numpy as np
from accuracy import bench_coverage, bench_field, bench_simulated
from adjustment import bench_adjustment, bench_traverse
from buildings import bench_buildings, bench_loop
from closures import bench_closures
from harness import Answer, Case, Tally, backsight, cases, load_scorer, table
from large import bench_files, bench_growth, bench_site, bench_stations
from lidar import bench_lidar
from papers import bench_papers
from planar import bench_lines, bench_odometry
from targets import bench_moving, bench_targets

# Each set with the voxel size that serves KISS-Matcher best on it. It refuses 0.005 and less.
ROWS: dict[str, dict[str, float]] = {
    "Survey stations": {
        "eth-tls-office": 0.2,
        "eth-tls-courtyard": 1,
        "garage-stations": 0.4,
        "imm-stations-a": 0.5,
        "pcl-room": 0.2,
    },
    "Low overlap": {"eth-tls-office-low": 0.4},
    "Mobile lidar": {
        "kitti-00": 0.5,
        "nclt-seq-a": 0.5,
        "lpm-car": 0.5,
        "small-gicp-pair": 0.25,
        "ouster-os1-128-3frames": 0.5,
    },
    "Depth camera": {f"3dmatch-{name}": 0.05 for name in ("redkitchen", "hotel1", "home-at", "mit-lab")},
    "Small object": {"stanford-bunny": 0.00501},
}


def kiss_matcher_peer(case: Case, voxel: float) -> Answer:
    """Green with five final inliers or more. Its own timers leave out the copying from Python."""
    import kiss_matcher
    import small_gicp

    source, target = case.clouds()
    singles = source.astype(np.float32), target.astype(np.float32)
    matcher = kiss_matcher.KISSMatcher(kiss_matcher.KISSMatcherConfig(voxel))
    solution = matcher.estimate(*singles)
    rough = np.eye(4)
    rough[:3, :3], rough[:3, 3] = solution.rotation, solution.translation
    stages = ("processing", "extraction", "matching", "rejection", "solver")
    matching_seconds = sum(getattr(matcher, f"get_{stage}_time")() for stage in stages)
    start = time.perf_counter()
    fine = small_gicp.align(
        target,
        source,
        rough,
        downsampling_resolution=voxel,
        max_correspondence_distance=2 * voxel,
        num_threads=os.cpu_count(),
    )
    return Answer(
        matcher.get_num_final_inliers() >= 5,
        fine.T_target_source,
        matching_seconds + time.perf_counter() - start,
    )


def bench_against_peer(cli: str, scorer: ModuleType, every: int) -> None:
    row = table(
        "Sets",
        "Pairs",
        "Right",
        "Of them green",
        "False greens",
        "Peer right",
        "Peer false greens",
        "ms",
        "Peer ms",
        "Ratio",
        "Ratio, whole process",
        "Two threads over one",
    )
    totals = Tally(), Tally(), Tally()

    def report(title: str, ours: Tally, alone: Tally, peer: Tally) -> None:
        times = [f"{1000 * each.seconds / each.pairs:.0f}" for each in (ours, peer)]
        ratios = (
            peer.seconds / ours.seconds,
            peer.seconds / ours.process_seconds,
            alone.seconds / ours.seconds,
        )
        row(
            title,
            *ours.counts(),
            len(peer.right_errors),
            peer.false_greens,
            *times,
            *(f"{ratio:.2f}" for ratio in ratios),
        )

    for title, sets in ROWS.items():
        tallies = Tally(), Tally(), Tally()
        for name, voxel in sets.items():
            for case in cases(scorer, name, every=every):
                answers = (
                    backsight(cli, case),
                    backsight(cli, case, "--threads", "1"),
                    kiss_matcher_peer(case, voxel),
                )
                for tally, answer in zip(tallies + totals, answers * 2, strict=True):
                    tally.add(case, answer)
        report(title, *tallies)
    report("All", *totals)


def bench_variants(cli: str, scorer: ModuleType, every: int) -> None:
    row = table("Survey stations", "Pairs", "Right", "Of them green", "False greens", "ms")
    for variant in ("tilted", "moved"):
        tally = Tally()
        for name in ROWS["Survey stations"]:
            for case in cases(scorer, name, variant, every):
                tally.add(case, backsight(cli, case))
        row(f"Both {variant}", *tally.counts(), f"{1000 * tally.seconds / tally.pairs:.0f}")
    names = [name for sets in ROWS.values() for name in sets if name != "eth-tls-office-low"]
    strangers = scorer.score_strangers([scorer.ScanSet.open(name) for name in names], scorer.product(cli, []))
    print(f"\nStrangers: {strangers['false_green']} false greens in {strangers['pairs']} pairs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    large = [
        "coverage",
        "field",
        "files",
        "stations",
        "site",
        "buildings",
        "loop",
        "adjustment",
        "traverse",
        "targets",
        "moving",
        "growth",
        "odometry",
        "lines",
        "lidar",
        "closures",
    ]
    parser.add_argument("name", choices=["all", "pairs", "variants", "simulated", "papers", *large])
    parser.add_argument("--cli", required=True)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth pair only")
    parser.add_argument("--seed", type=int, default=9000, help="the first seed of the simulated sites")
    parser.add_argument("--sites", type=int, default=10, metavar="N", help="simulated sites of each kind")
    args = parser.parse_args()
    if args.name == "files":
        bench_files(args.cli)
        return
    simulated = {
        "buildings": bench_buildings,
        "loop": bench_loop,
        "adjustment": bench_adjustment,
        "traverse": bench_traverse,
        "targets": bench_targets,
        "moving": bench_moving,
        "closures": bench_closures,
    }
    if args.name in simulated:
        simulated[args.name](args.cli, args.seed, args.sites)
        return
    try:
        scorer = load_scorer()
    except FileNotFoundError:
        print("Skipped: no real scans and no scorer. Set BACKSIGHT_SHARED to their folder.")
        return
    if args.name in ("all", "pairs"):
        bench_against_peer(args.cli, scorer, args.every)
    if args.name in ("all", "variants"):
        bench_variants(args.cli, scorer, args.every)
    if args.name in ("all", "simulated"):
        bench_simulated(args.cli, scorer, args.seed)
    if args.name in ("all", "papers"):
        bench_papers(args.cli, scorer)
    if args.name == "coverage":
        bench_coverage(args.cli, scorer, args.seed)
    if args.name == "field":
        bench_field(args.cli, scorer)
    if args.name == "stations":
        bench_stations(args.cli, scorer)
    if args.name == "site":
        bench_site(args.cli, scorer, args.seed)
    if args.name == "growth":
        bench_growth(args.cli, scorer, args.seed)
    if args.name == "odometry":
        bench_odometry(args.cli)
    if args.name == "lidar":
        bench_lidar(args.cli, scorer, args.seed)
    if args.name == "lines":
        bench_lines(args.cli, scorer)


if __name__ == "__main__":
    main()
