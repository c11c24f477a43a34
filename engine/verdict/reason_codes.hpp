#pragma once

#include <algorithm>
#include <span>

#include "engine/verdict/judge.hpp"

namespace backsight {

/// The codes of the reasons that later steps ask about. Each is spelled here alone.
namespace reason_code {
inline constexpr const char* kAllClear = "all_clear";
inline constexpr const char* kChanged = "changed";
inline constexpr const char* kMoved = "moved";
inline constexpr const char* kScale = "scale";
inline constexpr const char* kScannerEstimated = "scanner_estimated";
inline constexpr const char* kScannerUnknown = "scanner_unknown";
inline constexpr const char* kTargets = "targets";
inline constexpr const char* kPointPairs = "point_pairs";
inline constexpr const char* kLocked = "locked";
inline constexpr const char* kWrongSystem = "wrong_system";
inline constexpr const char* kBallparkDatum = "ballpark_datum";
inline constexpr const char* kUnconvertedHeights = "unconverted_heights";
}  // namespace reason_code

inline bool has_code(std::span<const Reason> reasons, std::string_view code) {
  return std::ranges::any_of(reasons, [&](const Reason& each) { return each.code == code; });
}

}  // namespace backsight
