#pragma once

#include <array>
#include <string_view>

#include "engine/io/point_stream.hpp"

namespace backsight {

struct PlyType {
  std::string_view name;
  std::string_view sized_name;
  ScalarType type;
};

/// The 64-bit integers are not in the standard, and few programs read them.
inline constexpr std::array<PlyType, 10> kPlyTypes = {{
    {"char", "int8", ScalarType::kInt8},
    {"uchar", "uint8", ScalarType::kUint8},
    {"short", "int16", ScalarType::kInt16},
    {"ushort", "uint16", ScalarType::kUint16},
    {"int", "int32", ScalarType::kInt32},
    {"uint", "uint32", ScalarType::kUint32},
    {"int64", "int64", ScalarType::kInt64},
    {"uint64", "uint64", ScalarType::kUint64},
    {"float", "float32", ScalarType::kFloat},
    {"double", "float64", ScalarType::kDouble},
}};

}  // namespace backsight
