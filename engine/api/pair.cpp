#include "backsight/pair.hpp"
#include "engine/api/boundary.hpp"
#include "engine/core/version.hpp"
#include "engine/io/float_rounding.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/project/result_json.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/workflow/pair.hpp"
#include "engine/workflow/plugins/plain_values.hpp"

namespace backsight::api {

const char* version() {
  return backsight::version();
}

struct Cloud::Inside {
  ScanPtr scan;
};

Cloud Cloud::read(const std::filesystem::path& file, std::optional<size_t> index, const Monitor& monitor) {
  return with_public_errors([&] {
    return Cloud(std::make_shared<Inside>(Inside{load_scan(file, progress_for(monitor), {{}, index})}));
  });
}

Cloud Cloud::from_points(std::span<const Xyz> points, std::optional<Xyz> scanner, std::string name,
                         std::optional<double> metres_per_unit) {
  ScanBuilder builder;
  std::vector<Eigen::Vector3d> block;
  for (size_t i = 0; i < points.size(); ++i) {
    block.emplace_back(points[i].data());
    if (block.size() == PointBlock::kCapacity || i + 1 == points.size())
      builder.add(std::exchange(block, {}));
  }
  auto scan = std::make_shared<Scan>(std::move(builder).finish());
  if (scan->points.empty()) throw Error(Error::Kind::kBadInput, name + ": it holds no valid points");
  scan->name = std::move(name);
  scan->metres_per_unit = metres_per_unit;
  remark_on_rounding(*scan);
  if (scanner) scan->scanner.emplace(scanner->data());
  return Cloud(std::make_shared<Inside>(Inside{scan}));
}

std::string Cloud::name() const {
  return inside_->scan->name;
}

uint64_t Cloud::size() const {
  return inside_->scan->file_points;
}

std::vector<std::string> Cloud::remarks() const {
  return remarks_on(*inside_->scan);
}

PairResult register_pair(const Cloud& source, const Cloud& target, const PairOptions& options) {
  return with_public_errors([&] {
    std::array scans = {target.inside().scan, source.inside().scan};
    unify_units(scans);
    PairJob job{{scans[1]}, {scans[0]}, {options.method, options.settings}};
    const auto pose_of = [&](const Matrix& rows, const std::string& what) {
      const Eigen::Matrix4d given = matrix_from(rows);
      Pose pose(between_numbers(Pose(given), scans[1]->scale.cwiseInverse(), scans[0]->scale.cwiseInverse())
                    .matrix());
      pose.matrix().row(3) = given.row(3);
      const std::string fault = given.allFinite() ? fault_of_pose(pose.matrix()) : "it is not finite";
      if (!fault.empty()) throw UsageError(what + " is no rigid motion: " + fault);
      return pose;
    };
    if (options.start != kIdentity) job.start = pose_of(options.start, "the start");
    if (options.truth) job.truth = pose_of(*options.truth, "the true pose");
    if (options.refines_only) job.given = job.start;
    job.fits_scale = options.fits_scale;
    check_entrant(job.entrant, default_plugins());
    const auto found = run_pair(job, default_plugins(), progress_for(options.monitor)).result;
    PairResult result{public_verdict(found->judgement.verdict),
                      public_reasons(found->judgement.reasons),
                      {},
                      found->fit.overlap,
                      {},
                      found->seconds.total(),
                      json_text(result_to_json(*found))};
    if (found->target_from_source)
      result.target_from_source = plain(found->matrix_of(*found->target_from_source).matrix());
    if (found->accuracy) result.accuracy_95 = {found->accuracy->distance, found->accuracy->degrees};
    if (found->fit.residuals) result.rmse = found->fit.residuals->rmse;
    result.text = result_text(*found);
    return result;
  });
}

}  // namespace backsight::api
