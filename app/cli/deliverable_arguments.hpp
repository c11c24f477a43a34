#pragma once

#include "app/cli/file_arguments.hpp"
#include "engine/workflow/site_outputs.hpp"

namespace backsight {

/// The clouds and the pictures of a station set.
class DeliverableArguments {
 public:
  void declare(Arguments& arguments);
  void fill_in(SiteOutputs& outputs) const;
  /// Adds `exports`, `moving_points`, `picture` and `backups` to the answer.
  void describe(const WrittenOutputs& written, Json& json) const;

 private:
  ExportArguments writing_;
  bool removes_moving_ = false;
  std::string moving_out_;
  std::string picture_;
  std::string slice_;
  std::optional<double> pixel_;
};

}  // namespace backsight
