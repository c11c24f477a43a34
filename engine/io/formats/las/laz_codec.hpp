#pragma once

#include "engine/core/child_process.hpp"
#include "engine/io/formats/las/header.hpp"

namespace backsight {

// The LAZ codec, laz-rs, is a program of its own: a Python with the package lazrs.

/// Thrown where the codec is needed and absent. `set_up_laz_codec` mends that.
class MissingCodec : public InputError {
 public:
  explicit MissingCodec(const std::filesystem::path& file)
      : InputError(file,
                   "LAZ needs its codec, which is not set up yet. Choose File > Set up LAZ, or run "
                   "`backsight-cli set-up-laz`") {}
};

/// Installs the codec for this user: from the Python Package Index, or offline from a wheel of lazrs. Returns
/// its folder.
std::filesystem::path set_up_laz_codec(const std::filesystem::path& wheel, const Progress& progress);

/// The record that tells readers how such points will be compressed.
std::string describe_laz(const LasHeader& header);
/// The file's records are then to be read from it.
std::unique_ptr<ChildProcess> unpack_laz(const LasHeader& header);
/// What is written to it goes to `descriptor`, from the header's `points_place` on.
std::unique_ptr<ChildProcess> pack_laz(const LasHeader& header, int descriptor);

}  // namespace backsight
