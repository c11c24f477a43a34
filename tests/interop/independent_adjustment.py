"""Adjusts a survey net from JSON with scipy: numerical derivatives, dense matrices and none of our code."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
RELATIVE_POSE, SIGHTING, OFFSET = 0, 1, 2
LEVER = 10


def misfit(observation: Any, poses: list[Array]) -> Array:
    first, second, third = [*(poses[node] for node in observation["nodes"]), np.eye(4), np.eye(4)][:3]
    if observation["model"] == RELATIVE_POSE:
        motion = np.linalg.inv(second) @ first @ np.linalg.inv(observation["measured"])
        centre = np.append(observation["centre"], 1)
        error = np.append(Rotation.from_matrix(motion[:3, :3]).as_rotvec(), (motion @ centre - centre)[:3])
        return np.asarray(error - np.array(observation["sensitivity"]) @ third[:3, 3])
    if observation["model"] == SIGHTING:
        vector = (np.linalg.inv(first) @ second)[:3, 3] - observation["value"]
    elif observation["model"] == OFFSET:
        vector = first[:3, 3] - second[:3, 3] - observation["value"]
    else:
        vector = first[:3, :3] @ observation["value"] - second[:3, 3]
    return np.append(np.zeros(3), vector)


def inner_covariance(covariance: Array, poses: list[Array], stations: list[bool]) -> Array:
    """The S-transformation onto the stations as a whole."""
    motions = np.vstack(
        [
            np.block([[np.eye(3), np.zeros((3, 3))], [np.cross(np.eye(3), pose[:3, 3]).T, np.eye(3)]])
            for pose in poses
        ]
    )
    weights = np.diag(np.kron(stations, [LEVER**2] * 3 + [1] * 3))
    onto = np.eye(len(motions)) - motions @ np.linalg.solve(
        motions.T @ weights @ motions, motions.T @ weights
    )
    return np.asarray(onto @ covariance @ onto.T)


def main() -> None:
    net = json.loads(Path(sys.argv[1]).read_text())
    poses = [np.array(node["pose"]) for node in net["nodes"]]
    free = np.array([node["free"] >> axis & 1 for node in net["nodes"] for axis in range(6)], bool)
    weights = [
        solve_triangular(np.linalg.cholesky(each["covariance"]), each["rows"], lower=True)
        for each in net["observations"]
    ]

    def moved(unknowns: Array) -> list[Array]:
        steps = np.zeros(len(free))
        steps[free] = unknowns
        found = [pose.copy() for pose in poses]
        for pose, step in zip(found, steps.reshape(-1, 6), strict=True):
            pose[:3, :3] = Rotation.from_rotvec(step[:3]).as_matrix() @ pose[:3, :3]
            pose[:3, 3] += step[3:]
        return found

    def residuals(unknowns: Array) -> Array:
        now = moved(unknowns)
        return np.concatenate(
            [weight @ misfit(each, now) for weight, each in zip(weights, net["observations"], strict=True)]
        )

    # The second run starts at the solution, so that its derivatives are of motions from there.
    for _ in range(2):
        fit = least_squares(residuals, np.zeros(free.sum()), "3-point", x_scale="jac", ftol=1e-12, xtol=1e-12)
        poses = moved(fit.x)
    cofactors = np.linalg.inv(fit.jac.T @ fit.jac)
    covariance = np.zeros((len(free), len(free)))
    covariance[np.ix_(free, free)] = cofactors
    redundancies = 1 - np.diag(fit.jac @ cofactors @ fit.jac.T)

    def blocks(matrix: Array) -> list[Any]:
        return [matrix[at : at + 6, at : at + 6].tolist() for at in range(0, len(matrix), 6)]

    answer = {
        "poses": [pose.tolist() for pose in poses],
        "variance_factor": 2 * fit.cost / (len(fit.fun) - free.sum()),
        "covariances": blocks(covariance),
        "inner": blocks(inner_covariance(covariance, poses, [node["station"] for node in net["nodes"]])),
        "redundancies": [
            part.mean() for part in np.split(redundancies, np.cumsum([len(each) for each in weights])[:-1])
        ],
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
