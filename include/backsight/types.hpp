#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>

namespace backsight::api {

using Xyz = std::array<double, 3>;

/// Four rows of four. It is applied to columns: `moved = matrix * (x, y, z, 1)`.
using Matrix = std::array<std::array<double, 4>, 4>;
inline constexpr Matrix kIdentity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

/// A method's parameters by key, as `--set` takes them. `backsight-cli methods` lists them.
using Settings = std::map<std::string, std::string>;

enum class Verdict : uint8_t { kAligned, kDoubtful, kFailed };

struct Reason {
  /// For programs; it stays the same between releases.
  std::string code;
  /// For people.
  std::string text;
};

/// How a long call is stopped, and tells how far it is. Both may be left empty.
struct Monitor {
  std::stop_token stop{};
  /// May be called from several threads at once.
  std::function<void(double fraction, std::string_view step)> on_progress{};
};

/// All that these headers throw, but for `std::bad_alloc`. A message about a file names it.
class Error : public std::runtime_error {
 public:
  enum class Kind : uint8_t { kBadInput, kBadUsage, kCancelled };

  Error(Kind its_kind, const std::string& message) : std::runtime_error(message), kind(its_kind) {}

  Kind kind;
};

/// Such as "0.1.0".
const char* version();

}  // namespace backsight::api
