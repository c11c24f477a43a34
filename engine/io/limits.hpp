#pragma once

#include <cstddef>
#include <cstdint>

namespace backsight {

// Far above any real file; docs/formats.md lists them.

inline constexpr uint64_t kMostPointsInScan = 100'000'000'000;
inline constexpr size_t kMostScansInFile = 100'000;
inline constexpr size_t kMostValuesInPoint = 1024;
inline constexpr uint64_t kMostXmlBytes = uint64_t{64} << 20U;
inline constexpr int kDeepestXml = 64;
inline constexpr size_t kMostLasRecords = 100'000;
inline constexpr size_t kMostChunkBytes = size_t{500} << 20U;
inline constexpr size_t kMostMeshParts = 100'000'000;
inline constexpr uint64_t kMostPixels = 500'000'000;

}  // namespace backsight
