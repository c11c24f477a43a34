#include "engine/workflow/plugins/stable_method.hpp"

#include "engine/io/matrix_file.hpp"
#include "engine/workflow/plugins/plain_values.hpp"

namespace backsight {
namespace {

Parameter parameter_for(const api::Option& option) {
  return {.key = option.key,
          .label = option.label,
          .help = option.help,
          .unit = option.unit,
          .type = option.is_whole ? Parameter::Type::kInteger : Parameter::Type::kNumber,
          .least = option.least,
          .most = option.most,
          .default_value = fmt::to_string(option.default_value)};
}

class StableContext : public api::PairContext {
 public:
  StableContext(const PairInput& input, std::map<std::string, double> options)
      : input_(input),
        options_(std::move(options)),
        source_(copy_of(input.pair.coarse().source.surface())),
        target_(copy_of(input.pair.coarse().target.surface())) {}

  std::span<const api::SurfacePoint> source() const override { return source_; }
  std::span<const api::SurfacePoint> target() const override { return target_; }
  double voxel() const override { return input_.pair.coarse().voxel(); }
  api::Matrix start() const override { return plain(input_.start.matrix()); }
  void report(double fraction) const override { input_.progress.report(fraction, "Searching"); }

  double option(const std::string& key) const override {
    if (!options_.contains(key))
      throw UsageError("the plugin asks for the option " + key + ", which it does not list");
    return options_.at(key);
  }

 private:
  static std::vector<api::SurfacePoint> copy_of(SurfaceSpan surface) {
    std::vector<api::SurfacePoint> points(surface.size());
    for (size_t i = 0; i < points.size(); ++i) {
      std::ranges::copy(surface.points[i], points[i].position.begin());
      std::ranges::copy(surface.normals[i], points[i].normal.begin());
    }
    return points;
  }

  const PairInput& input_;
  std::map<std::string, double> options_;
  std::vector<api::SurfacePoint> source_;
  std::vector<api::SurfacePoint> target_;
};

class StableMethod : public PairMethod {
 public:
  explicit StableMethod(const api::PairPlugin& plugin) : plugin_(plugin) {}

  std::string summary() const override { return plugin_.summary; }

  std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all;
    std::ranges::transform(plugin_.options, std::back_inserter(all), parameter_for);
    std::ranges::copy(common_description().parameters(), std::back_inserter(all));
    return all;
  }

  Proposal propose(const PairInput& input, const Settings& settings) const override {
    std::map<std::string, double> options;
    for (const api::Option& each : plugin_.options)
      options[each.key] =
          settings.contains(each.key) ? parameter_for(each).parse(settings.at(each.key)) : each.default_value;
    Proposal proposal;
    for (const api::Matrix& rows : plugin_.propose(StableContext(input, std::move(options)))) {
      const std::string fault = fault_of_pose(matrix_from(rows));
      if (fault.empty()) proposal.candidates.emplace_back(matrix_from(rows));
      if (!fault.empty())
        proposal.explanation.notes.push_back("A pose of the method was left out: " + fault + ".");
    }
    return proposal;
  }

 private:
  const api::PairPlugin& plugin_;
};

}  // namespace

std::shared_ptr<const PairMethod> stable_method(const api::PairPlugin& plugin) {
  return std::make_shared<StableMethod>(plugin);
}

}  // namespace backsight
