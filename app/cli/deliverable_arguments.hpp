#pragma once

#include "app/cli/file_arguments.hpp"
#include "engine/workflow/slice_picture.hpp"

namespace backsight {

/// The clouds and the pictures of a station set.
class DeliverableArguments {
 public:
  void declare(Arguments& arguments);
  /// Throws now what would be thrown after the run. `clouds` are the files of --out.
  void check(const std::vector<std::string>& clouds, const std::vector<std::filesystem::path>& inputs) const;
  /// Adds `exports`, `moving_points` and `picture` to the answer.
  void write(const Project& project, const std::vector<std::string>& clouds, Json& json,
             const Progress& progress) const;

 private:
  /// Lengths are in the world's unit.
  void cut(SliceRequest& request) const;

  ExportArguments writing_;
  bool removes_moving_ = false;
  std::string moving_out_;
  std::string picture_;
  std::string slice_;
  std::optional<double> pixel_;
};

}  // namespace backsight
