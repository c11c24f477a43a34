#include "app/cli/deliverable_arguments.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/workflow/cleaning.hpp"

namespace backsight {

void DeliverableArguments::declare(Arguments& arguments) {
  arguments.add_flag("--remove-moving", removes_moving_,
                     "Leave people, cars and mixed pixels that other stations saw through out of the clouds");
  arguments.add("--moving-out", "FILE", moving_out_, "Write only those points, to see what would go");
  arguments.add("--picture", "FILE", picture_,
                "Write the plan or a slice to scale, as .png with a world file");
  arguments.add(
      "--slice", "Z,THICKNESS", slice_,
      "For --picture: a horizontal slice; or X0,Y0,X1,Y1,THICKNESS for a vertical one along that line");
  arguments.add("--pixel", pixel_, 1e-6, 1e6, "For --picture: the size of a pixel (default: a round one)");
  writing_.declare(arguments);
}

void DeliverableArguments::cut(SliceRequest& request) const {
  if (pixel_) request.pixel = *pixel_ * request.units.x();
  if (slice_.empty()) return;
  std::vector<std::string_view> cells;
  split(slice_, ',', cells);
  Eigen::VectorXd numbers(cells.size());
  for (Eigen::Index i = 0; i < numbers.size(); ++i)
    numbers[i] = parse_number(cells[i]).value_or(NAN) * request.units[cells.size() == 2 ? 2 : 0];
  const double half = numbers[numbers.size() - 1] / 2;
  if (!numbers.allFinite() || half <= 0 ||
      (cells.size() != 2 && (cells.size() != 5 || numbers.head<2>() == numbers.segment<2>(2))))
    throw UsageError("--slice " + slice_ + ": give Z,THICKNESS or X0,Y0,X1,Y1,THICKNESS");
  Section& section = request.section;
  if (cells.size() == 2) {
    section.box.min().z() = numbers[0] - half;
    section.box.max().z() = numbers[0] + half;
    return;
  }
  const Eigen::Vector2d way = numbers.segment<2>(2) - numbers.head<2>();
  request.axis = 1;
  section = {turn_about_z(-std::atan2(way.y(), way.x())) * translation_by({-numbers[0], -numbers[1], 0}),
             {Eigen::Vector3d(0, -half, -Section::kOpen), Eigen::Vector3d(way.norm(), half, Section::kOpen)}};
}

void DeliverableArguments::check(const std::vector<std::string>& clouds,
                                 const std::vector<std::filesystem::path>& inputs) const {
  writing_.options();
  if (picture_.empty() && (pixel_ || !slice_.empty()))
    throw UsageError("--slice and --pixel describe the file of --picture");
  if (removes_moving_ && clouds.empty())
    throw UsageError("--remove-moving cleans the clouds of --out; name one");
  std::vector<std::filesystem::path> outputs(clouds.begin(), clouds.end());
  if (!moving_out_.empty()) outputs.emplace_back(moving_out_);
  std::ranges::for_each(outputs, format_for_writing);
  SliceRequest request;
  cut(request);
  if (!picture_.empty()) std::ranges::copy(slice_files(request, picture_), std::back_inserter(outputs));
  for (const std::filesystem::path& output : outputs) check_destination(output, inputs);
}

void DeliverableArguments::write(const Project& project, const std::vector<std::string>& clouds, Json& json,
                                 const Progress& progress) const {
  if (!picture_.empty()) {
    SliceRequest request = plan_of_site(project);
    cut(request);
    json["picture"] = {{"pixel", write_slice(request, picture_, progress.part(0, 0.1)) / request.units.x()},
                       {"files", slice_files(request, picture_)}};
  }
  MovingByStation moving;
  if (removes_moving_ || !moving_out_.empty()) {
    moving = find_moving(project, progress.part(0.1, 0.4));
    json["moving_points"] = count_of_moving(moving);
    fmt::print(stderr, "backsight-cli: {}\n", moving_text(project, moving));
  }
  const auto write_cloud = [&](const std::string& file, std::optional<bool> keeps_moving) {
    std::vector<ExportRequest> requests = site_exports(project, file, {});
    if (keeps_moving) leave_out_moving(project, moving, *keeps_moving, requests);
    if (keeps_moving == true) requests.resize(1);
    if (requests.size() > 1)
      fmt::print(
          stderr,
          "backsight-cli: the stations form {} groups; all but the main one go to files of their own\n",
          requests.size());
    for (size_t i = 0; i < requests.size(); ++i)
      json["exports"].push_back(writing_.run(requests[i], progress.part(0.4, 1).step(i, requests.size())));
  };
  for (const std::string& cloud : clouds)
    write_cloud(cloud, removes_moving_ ? std::optional(false) : std::nullopt);
  if (!moving_out_.empty()) write_cloud(moving_out_, true);
}

}  // namespace backsight
