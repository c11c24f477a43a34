"""kiss_matcher_pose.py SOURCE TARGET POSES VOXEL QUATRO: KISS-Matcher, for Backsight."""

import sys
import time
from pathlib import Path

import kiss_matcher
import numpy as np
from numpy.typing import NDArray

# KISS-Matcher is made for lidar, and refuses small voxels. So the scans are scaled to suit this one.
ITS_VOXEL = 0.3


def read_points(file: str) -> NDArray[np.float32]:
    """Backsight hands over a binary PLY of nothing but x, y and z as floats."""
    return np.frombuffer(Path(file).read_bytes().split(b"end_header\n", 1)[1], "<f4").reshape(-1, 3)


def main(source: str, target: str, poses: str, voxel: float, is_level: bool) -> None:
    scale = np.float32(ITS_VOXEL / voxel)
    clouds = [scale * read_points(file) for file in (source, target)]
    start = time.perf_counter()
    matcher = kiss_matcher.KISSMatcher(kiss_matcher.KISSMatcherConfig(ITS_VOXEL, use_quatro=is_level))
    solution = matcher.estimate(*clouds)
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = solution.rotation, np.ravel(solution.translation) / scale
    figures = f"Inliers: {matcher.get_num_final_inliers()}\nOwn seconds: {time.perf_counter() - start}"
    np.savetxt(poses, pose if solution.valid else [], header=figures)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], sys.argv[3], float(sys.argv[4]), sys.argv[5] == "true")
