#pragma once

#include <functional>
#include <string>

namespace backsight::ros {

/// Unpacks one stream, piece by piece.
class Unpacker {
 public:
  /// bz2, lz4 or zstd. Throws an `InputError` that names no file for another.
  explicit Unpacker(const std::string& packing);

  /// Passes on what `packed` holds. False where it is damaged.
  bool add(std::string_view packed, const std::function<void(std::string_view)>& take);

 private:
  struct Step {
    size_t used = 0;
    size_t made = 0;
    bool is_damaged = false;
  };
  using Stepper = std::function<Step(std::string_view packed, std::string& buffer)>;

  static Stepper for_bz2();
  static Stepper for_lz4();
  static Stepper for_zstd();

  Stepper step_;
};

/// As much as `packed` holds, which may break off. Throws like the above if it is damaged or over the limit.
std::string unpacked(const std::string& packing, std::string_view packed);

}  // namespace backsight::ros
