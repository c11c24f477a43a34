#pragma once

#include "backsight/types.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight {

// Between the engine's types and those of the public headers.

inline api::Matrix plain(const Eigen::Matrix4d& matrix) {
  api::Matrix rows;
  for (int i = 0; i < 16; ++i) rows[i / 4][i % 4] = matrix(i / 4, i % 4);
  return rows;
}

inline Eigen::Matrix4d matrix_from(const api::Matrix& rows) {
  Eigen::Matrix4d matrix;
  for (int i = 0; i < 16; ++i) matrix(i / 4, i % 4) = rows[i / 4][i % 4];
  return matrix;
}

}  // namespace backsight
