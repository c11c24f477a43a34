"""three_d_match_test.py CLI: the benchmark's scorer, on a simulated scene in 3DMatch's layout."""

import contextlib
import io
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from harness import ask, moved, points_in, true_poses
from scipy.spatial.transform import Rotation
from three_d_match import bench_3dmatch, correspondence_rmse

CLI = sys.argv.pop(1)


def information_of(points):
    """A rotation by the quaternion (1, q) moves p by about 2 q x p."""
    jacobians = np.array([np.hstack([np.eye(3), 2 * np.cross(np.eye(3), point).T]) for point in points])
    return np.einsum("nij,nik->jk", jacobians, jacobians)


class ThreeDMatch(unittest.TestCase):
    def test_the_error_is_the_distance_between_corresponding_points(self):
        random = np.random.default_rng(1)
        for _ in range(20):
            points = random.normal(size=(200, 3)) + [0, 0, 2]
            truth, slip = np.eye(4), np.eye(4)
            truth[:3] = np.column_stack(
                [Rotation.random(random_state=random).as_matrix(), random.normal(size=3)]
            )
            slip[:3] = np.column_stack(
                [Rotation.from_rotvec(0.02 * random.normal(size=3)).as_matrix(), 0.05 * random.normal(size=3)]
            )
            expected = np.sqrt(np.mean(np.sum((moved(slip, points) - points) ** 2, axis=1)))
            self.assertAlmostEqual(
                correspondence_rmse(truth @ slip, truth, information_of(points)) / expected, 1, delta=0.03
            )

    def test_a_scene_is_scored_without_its_successive_pairs(self):
        with tempfile.TemporaryDirectory() as scratch:
            scene, evaluation = Path(scratch, "room"), Path(scratch, "room-evaluation")
            ask(CLI, "simulate", "room", scene, "--points", 60000, "--stations", 4)
            poses = true_poses(scene)
            for number, file in enumerate(poses):
                (scene / file).rename(scene / f"cloud_bin_{number}.ply")
            world = list(poses.values())
            log = info = ""
            for target, source, spoil in ((0, 1, 0), (0, 2, 0), (1, 3, 0.5)):
                truth = np.linalg.inv(world[target]) @ world[source]
                truth[0, 3] += spoil
                information = information_of(points_in(scene / f"cloud_bin_{source}.ply")[::100])
                log += f"{target}\t{source}\t4\n" + "".join("\t".join(map(str, row)) + "\n" for row in truth)
                info += f"{target}\t{source}\t4\n" + "".join(
                    "\t".join(map(str, row)) + "\n" for row in information
                )
            evaluation.mkdir()
            (evaluation / "gt.log").write_text(log)
            (evaluation / "gt.info").write_text(info)
            with contextlib.redirect_stdout(io.StringIO()) as output:
                bench_3dmatch(CLI, Path(scratch), "auto")
            self.assertIn("| room | 2 | 50.0% | 1 | 1 |", output.getvalue())


if __name__ == "__main__":
    unittest.main()
