#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/core/units.hpp"
#include "engine/inspect/distance.hpp"
#include "engine/inspect/sample.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight {
namespace {

class InspectCommand : public Command {
 public:
  std::string name() const override { return "inspect"; }
  std::string summary() const override {
    return "Measure the signed distances from SOURCE to TARGET's surface, in a slice or a box";
  }

  void declare(Arguments& arguments) override {
    scans_.declare(arguments);
    arguments.add("--pose", "MATRIX", pose_, "Move SOURCE by this pose first");
    arguments.add("--box", "BOX", box_,
                  "Only within X0,X1,Y0,Y1,Z0,Z1 of TARGET; an empty number is an open side");
    arguments.add("--tolerance", tolerance_, 1e-9, 1e9, "In metres (default: 0.01)");
    arguments.add("--points", most_, 1, 50'000'000, "Take at most N points of the file (default: 1000000)");
    arguments.add("--out", "PLY", output_, "Write those points, moved, with the attribute distance");
  }

  Answer run(const Progress& progress) const override {
    if (!output_.empty() && format_for_writing(output_).output != &kPlyOutput)
      throw UsageError("--out writes a .ply file");
    WritePlan plan;
    plan.protect({scans_.files[0], scans_.files[1], pose_}).add({output_});
    const Section section = box_.empty() ? Section() : parse_box(box_);
    const auto [source, target] = scans_.load(progress.part(0, 0.4));
    const Pose pose = pose_.empty() ? Pose::Identity() : read_matrix(pose_, source->scale, target->scale);
    const double tolerance = tolerance_.value_or(0.01) / target->metres_per_unit.value_or(1);
    Region region;
    region.add(section.seen_from(pose * source->file_from_local()));
    const Sample sample = sample_file(*source, region, most_.value_or(1'000'000), Attributes::kSkip, 0,
                                      progress.part(0.4, 0.7));
    const std::vector<float> distances =
        SurfaceDistance(target, progress)
            .measure(sample.points, to_local(pose, *source, *target),
                     static_cast<float>(kReachInTolerances * tolerance), progress);
    Answer answer = answer_for(summarise_distances(distances, tolerance), tolerance, target->metres_per_unit);
    if (!output_.empty())
      plan.carry_out([&, moved = Pose(pose * source->file_from_local()),
                      frame = target] { write(sample.points, distances, moved, *frame); },
                     report_backups_in(answer.json));
    return answer;
  }

 private:
  void write(PointSpan points, const std::vector<float>& distances, const Pose& target_from_points,
             const Scan& target) const {
    const std::unique_ptr<ScanWriter> writer =
        create_ply(output_, {"", {{"distance"}}, target.metres_per_unit, {}, {}});
    PointBlock block{{}, {{distances.begin(), distances.end()}}};
    for (const Point& point : points)
      block.positions.emplace_back(target_from_points * point.cast<double>().eval());
    if (!points.empty()) writer->write(block);
    writer->finish();
  }

  static Answer answer_for(const DistanceSummary& summary, double tolerance, std::optional<double> unit) {
    const auto if_any = [&](double value) { return summary.compared > 0 ? Json(value) : Json(); };
    Answer answer{{{"compared", summary.compared},
                   {"without_partner", summary.without_partner},
                   {"tolerance", tolerance},
                   {"within_tolerance", if_any(summary.within)},
                   {"mean", if_any(summary.mean)},
                   {"median_size", if_any(summary.median_size)},
                   {"histogram", summary.histogram},
                   {"histogram_end", kRangeInTolerances * tolerance}},
                  fmt::format("{} points compared, {} with no surface near them\n", summary.compared,
                              summary.without_partner)};
    if (summary.compared > 0) {
      answer.text += fmt::format("{} within {}; mean {}, median size {}\n", percent_text(summary.within),
                                 length_text(tolerance, unit), length_text(summary.mean, unit),
                                 length_text(summary.median_size, unit));
    }
    return answer;
  }

  PairArguments scans_;
  std::string pose_;
  std::string box_;
  std::optional<double> tolerance_;
  std::optional<int> most_;
  std::string output_;
};

}  // namespace

std::unique_ptr<Command> make_inspect_command() {
  return std::make_unique<InspectCommand>();
}

}  // namespace backsight
