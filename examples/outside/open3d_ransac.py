"""open3d_ransac.py SOURCE TARGET POSES VOXEL ITERATIONS SEED: Open3D's global registration, for Backsight."""

import sys
import time
from typing import Any

import numpy as np
import open3d

steps = open3d.pipelines.registration


def described(cloud: Any, voxel: float) -> tuple[Any, Any]:
    within = open3d.geometry.KDTreeSearchParamHybrid
    cloud = cloud.voxel_down_sample(voxel)
    cloud.estimate_normals(within(2 * voxel, 30))
    cloud.orient_normals_towards_camera_location()
    return cloud, steps.compute_fpfh_feature(cloud, within(5 * voxel, 100))


def main(source: str, target: str, poses: str, voxel: float, iterations: int) -> None:
    clouds = [open3d.io.read_point_cloud(file) for file in (source, target)]
    start = time.perf_counter()
    (moving, moving_features), (fixed, fixed_features) = (described(cloud, voxel) for cloud in clouds)
    found = steps.registration_ransac_based_on_feature_matching(
        moving,
        fixed,
        moving_features,
        fixed_features,
        mutual_filter=True,
        max_correspondence_distance=1.5 * voxel,
        checkers=[
            steps.CorrespondenceCheckerBasedOnEdgeLength(),
            steps.CorrespondenceCheckerBasedOnDistance(1.5 * voxel),
        ],
        criteria=steps.RANSACConvergenceCriteria(iterations),
    )
    figures = f"Fitness: {found.fitness}\nOwn seconds: {time.perf_counter() - start}"
    np.savetxt(poses, found.transformation, header=figures)


if __name__ == "__main__":
    open3d.utility.random.seed(int(sys.argv[6]))
    main(sys.argv[1], sys.argv[2], sys.argv[3], float(sys.argv[4]), int(sys.argv[5]))
