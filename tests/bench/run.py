"""Runs Backsight through its command line, beside its peers, and prints tables.

These need the repository alone:
simulated   pairs of simulated sites from fresh seeds, against their exact poses
coverage    how often the truth lies within the error bar, with calibration errors
files       loading and exporting 5 and 50 million points, beside CloudCompare and pye57
site        18 stations and 186 million points
buildings   hotels, bare shells, stair towers and car parks, with and without order and priors
loop        60 sparse, noisy stations round a block
growth      100 and 1,000 stations in order; 20 and 200 shuffled
adjustment  error bars and blunders of adjusted sites; traverse: a long loop and a long line
targets     spheres and checkerboards; moving: people and cars

These add rows for the real scans, where those are at hand:
lines       the line features and the spectra; two scans of 5 million points
lidar       3D odometry beside the kiss-icp package; decoding beside ouster-sdk
closures    loop closing, beside the kiss-slam package

These need the real scans:
pairs       all real pairs, beside KISS-Matcher and small_gicp; tune-peer: its voxel sizes
variants    the survey stations tilted, and moved far from their scanners; scans of unrelated sites
papers      FIGRA and its rivals: recall, the synthetic test, and speed beside Open3D
field       errors and error bars on the field sites, and on the survey stations with true poses
stations    the real station sets, and wall-planes beside its paper
odometry    the 2D logs

3dmatch     a FOLDER in the layout of 3DMatch's registration benchmark
all         simulated, pairs, variants and papers
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from accuracy import bench_coverage, bench_field, bench_simulated
from adjustment import bench_adjustment, bench_traverse
from buildings import bench_buildings, bench_loop
from closures import bench_closures
from harness import COUNTS, Tally, backsight, cases, load_scorer, table
from large import bench_files, bench_growth, bench_site, bench_stations
from lidar import bench_lidar
from papers import bench_papers
from peer import FIELD_SETS, ROWS, bench_against_peer, tune_peer
from planar import bench_large_lines, bench_lines, bench_odometry
from targets import bench_moving, bench_targets
from three_d_match import bench_3dmatch


def bench_variants(cli: str, scorer: ModuleType, every: int) -> None:
    row = table("Survey stations", *COUNTS, "ms")
    for variant in ("tilted", "moved"):
        tally = Tally()
        for name in ROWS["Survey stations"]:
            for case in cases(scorer, name, variant, every):
                tally.add(case, backsight(cli, case))
        row(f"Both {variant}", *tally.counts(), f"{1000 * tally.seconds / tally.pairs:.0f}")
    names = [
        name for sets in ROWS.values() for name in sets if name not in ("eth-tls-office-low", *FIELD_SETS)
    ]
    strangers = scorer.score_strangers([scorer.ScanSet.open(name) for name in names], scorer.product(cli, []))
    print(f"\nStrangers: {strangers['false_green']} aligned in {strangers['pairs']} pairs")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name")
    parser.add_argument("folder", nargs="?", type=Path, help="for 3dmatch")
    parser.add_argument("--cli", required=True)
    parser.add_argument("--method", default="auto", help="for 3dmatch; an outside method will do")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="for tune-peer: sets with this in their name"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth pair only")
    parser.add_argument(
        "--runs", type=int, default=3, metavar="N", help="time each pair N times, for a median"
    )
    parser.add_argument("--seed", type=int, default=9000, help="the first seed of the simulated sites")
    parser.add_argument("--sites", type=int, default=10, metavar="N", help="simulated sites of each kind")
    args = parser.parse_intermixed_args()
    if (args.name == "3dmatch") != (args.folder is not None):
        parser.error("3dmatch takes a folder, and no other benchmark does")
    return args


def main() -> None:
    args, scorer = parse_arguments(), load_scorer()
    cli, sites = args.cli, (args.cli, args.seed, args.sites)
    alone: dict[str, Callable[[], None]] = {
        "simulated": lambda: bench_simulated(cli, args.seed),
        "coverage": lambda: bench_coverage(cli, args.seed),
        "files": lambda: bench_files(cli),
        "site": lambda: bench_site(cli, args.seed),
        "growth": lambda: bench_growth(cli, args.seed),
        "buildings": lambda: bench_buildings(*sites),
        "loop": lambda: bench_loop(*sites),
        "adjustment": lambda: bench_adjustment(*sites),
        "traverse": lambda: bench_traverse(*sites),
        "targets": lambda: bench_targets(*sites),
        "moving": lambda: bench_moving(*sites),
        "closures": lambda: bench_closures(*sites),
        "lines": lambda: bench_large_lines(cli),
        "lidar": lambda: bench_lidar(cli, scorer, args.seed),
        "3dmatch": lambda: bench_3dmatch(cli, args.folder, args.method),
    }
    on_real_scans: dict[str, Callable[[ModuleType], None]] = {
        "pairs": lambda real: bench_against_peer(cli, real, args.every, args.runs),
        "tune-peer": lambda real: tune_peer(real, args.every, args.only),
        "variants": lambda real: bench_variants(cli, real, args.every),
        "papers": lambda real: bench_papers(cli, real),
        "field": lambda real: bench_field(cli, real),
        "stations": lambda real: bench_stations(cli, real),
        "odometry": lambda _: bench_odometry(cli),
        "lines": lambda real: bench_lines(cli, real),
    }
    if args.name not in ("all", *alone, *on_real_scans):
        raise SystemExit(f"There is no benchmark {args.name}; see --help.")
    for name in ("simulated", "pairs", "variants", "papers") if args.name == "all" else (args.name,):
        if name in alone:
            alone[name]()
        if name in on_real_scans and scorer:
            on_real_scans[name](scorer)
        elif name in on_real_scans:
            print(f"{name}: the real scans are skipped. Set BACKSIGHT_SHARED to their folder.")


if __name__ == "__main__":
    main()
