#include "engine/workflow/plugins/outside_method.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "engine/core/child_process.hpp"
#include "engine/core/temporary.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/method/method.hpp"
#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

/// Written plainly: waiting for the disk would count against the method's time.
class HandedFile {
 public:
  explicit HandedFile(std::filesystem::path path) : path_(std::move(path)) {
    if (!stream_) throw InputError(path_, "it cannot be created");
  }
  void write(std::string_view bytes) const {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size() ||
        std::fflush(stream_.get()) != 0)
      throw InputError(path_, "it cannot be written; is the disk full?");
  }
  int descriptor() const { return ::fileno(stream_.get()); }

 private:
  std::filesystem::path path_;
  std::unique_ptr<FILE, int (*)(FILE*)> stream_{std::fopen(path_.c_str(), "wbe"), std::fclose};
};

/// Returns `handed_from_local`. A scan keeps its own coordinates, which a network may expect about the
/// sensor, unless floats would lose its millimetres.
Pose hand_over(const Scan& scan, const std::filesystem::path& file) {
  constexpr double kFarthest = 1000;
  const Point offset = scan.origin.norm() < kFarthest ? scan.origin.cast<float>().eval() : Point::Zero();
  Points points = scan.points;
  for (Point& point : points) point += offset;
  const HandedFile handed(file);
  handed.write(
      fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\n"
                  "property float y\nproperty float z\nend_header\n",
                  points.size()));
  handed.write({reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Point)});
  return translation_by(offset.cast<double>());
}

/// Spelled anew from its meaning, so that nothing a project holds reaches the program as it is.
std::string argument_for(const Parameter& parameter, const Settings& settings) {
  const auto given = settings.find(parameter.key);
  const double value = parameter.parse(given == settings.end() ? parameter.default_value : given->second);
  if (std::isnan(value)) return kAutomatic;
  if (parameter.type == Parameter::Type::kChoice) return parameter.choices.at(static_cast<size_t>(value));
  if (parameter.type == Parameter::Type::kFlag) return value != 0 ? "true" : "false";
  return parameter.type == Parameter::Type::kInteger ? fmt::format("{:.0f}", value) : fmt::to_string(value);
}

class OutsideMethod : public PairMethod {
 public:
  explicit OutsideMethod(OutsideDescription description) : description_(std::move(description)) {}

  std::string summary() const override { return description_.summary; }

  std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all = description_.parameters;
    std::ranges::copy(common_description().parameters(), std::back_inserter(all));
    return all;
  }

  Proposal propose(const PairInput& input, const Settings& settings) const override {
    const TemporaryFolder folder;
    Settings values = {{"source", folder / "source.ply"},
                       {"target", folder / "target.ply"},
                       {"start", folder / "start.txt"},
                       {"poses", folder / "poses.txt"},
                       {"voxel", fmt::to_string(input.pair.coarse().voxel())},
                       {"seed", fmt::to_string(input.common.seed)}};
    for (const Parameter& each : description_.parameters) values[each.key] = argument_for(each, settings);
    const Pose source_frame = hand_over(input.pair.source().scan(), values["source"]);
    const Pose target_frame = hand_over(input.pair.target().scan(), values["target"]);
    HandedFile(values["start"]).write(matrix_text(target_frame * input.start * source_frame.inverse()));

    Proposal proposal;
    proposal.failure = run(values, input.progress);
    if (proposal.failure) return proposal;
    read_answer(values["poses"], proposal);
    for (Pose& pose : proposal.candidates) pose = target_frame.inverse() * pose * source_frame;
    return proposal;
  }

 private:
  Reason breakdown(std::string cause) const {
    if (!cause.ends_with('.')) cause += '.';
    return {"error", fmt::format("{} ended with an error: {}", description_.title, cause)};
  }

  std::optional<Reason> run(const Settings& values, const Progress& progress) const {
    progress.report(0, "Running " + description_.title);
    const HandedFile poses(values.at("poses"));
    ChildProcess program(description_.filled(values),
                         description_.mentions("poses") ? ChildProcess::kToMessages : poses.descriptor(),
                         description_.folder);
    const std::string& limit = values.at(kTimeLimitKey);
    if (!program.ends_within(description_.parameters.back().parse(limit), progress))
      return Reason{"timeout",
                    fmt::format("{} was stopped at its time limit of {} s.", description_.title, limit)};
    const std::string fault = program.wait();
    return fault.empty() ? std::nullopt : std::optional(breakdown(fault));
  }

  void read_answer(const std::filesystem::path& file, Proposal& proposal) const {
    PoseList list;
    try {
      if (std::error_code ignored; std::filesystem::file_size(file, ignored) > 0) list = read_pose_list(file);
    } catch (const InputError& error) {
      // The file's name means nothing to the user.
      proposal.failure =
          breakdown("its poses cannot be read" + std::string(error.what()).substr(file.native().size()));
    }
    for (const Eigen::Matrix4d& matrix : list.matrices) {
      const std::string fault = fault_of_pose(matrix);
      if (fault.empty()) {
        proposal.candidates.push_back(
            make_pose(nearest_rotation(matrix.topLeftCorner<3, 3>()), matrix.topRightCorner<3, 1>()));
      } else {
        proposal.explanation.notes.push_back("A pose of the method was left out: " + fault + ".");
      }
    }
    for (const auto& [label, value] : list.figures)
      proposal.explanation.figures.push_back({label, label, {value}});
  }

  OutsideDescription description_;
};

}  // namespace

std::shared_ptr<const PairMethod> outside_method(OutsideDescription description) {
  return std::make_shared<OutsideMethod>(std::move(description));
}

}  // namespace backsight
