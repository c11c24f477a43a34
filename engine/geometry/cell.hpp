#pragma once

#include <tsl/robin_map.h>

#include <algorithm>
#include <cstdint>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// A cube of a regular grid. Three full integers, so that a stray far away cannot overflow a packed key.
struct Cell {
  int32_t x = 0;
  int32_t y = 0;
  int32_t z = 0;

  bool operator==(const Cell&) const = default;
};

/// std::floor is a library call without SSE 4.1.
inline int32_t floor_to_int(float value) {
  constexpr float kFarthest = 2e9F;
  const float bounded = std::min(kFarthest, std::max(-kFarthest, value));
  const auto truncated = static_cast<int32_t>(bounded);
  return truncated - static_cast<int32_t>(bounded < static_cast<float>(truncated));
}

inline Cell cell_of(const Point& point, float cells_per_unit) {
  return {floor_to_int(point.x() * cells_per_unit), floor_to_int(point.y() * cells_per_unit),
          floor_to_int(point.z() * cells_per_unit)};
}

struct CellHash {
  size_t operator()(const Cell& cell) const {
    return (static_cast<uint32_t>(cell.x) * 0x9E3779B97F4A7C15ULL +
            static_cast<uint32_t>(cell.y) * 0xC2B2AE3D27D4EB4FULL +
            static_cast<uint32_t>(cell.z) * 0x165667B19E3779F9ULL) >>
           32U;
  }
};

template <class Value>
using CellMap = tsl::robin_map<Cell, Value, CellHash>;

}  // namespace backsight
