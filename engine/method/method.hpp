#pragma once

#include "engine/method/common_options.hpp"
#include "engine/method/explanation.hpp"
#include "engine/prepare/prepared_scan.hpp"
#include "engine/verdict/judge.hpp"

namespace backsight {

/// What every kind of plugin tells about itself.
class Method {
 public:
  virtual ~Method() = default;
  /// What it does and when to choose it, in a sentence or two.
  virtual std::string summary() const = 0;
  virtual std::vector<Parameter> parameters() const = 0;
};

/// What is known about the start, as from rough station positions.
struct StartPrior {
  enum class Knows : uint8_t {
    kNothing,
    kDistance,  ///< How far apart the scanners stand, in plan and in height; not the bearing or the heading.
    kPosition,  ///< Where the source's scanner stands; not its heading.
    kPose,      ///< Its heading too, roughly.
  };

  Knows knows = Knows::kNothing;
  /// How far from its start the source's scanner may really be.
  double radius = 0;
};

/// Poses here are `target_from_source` between the coordinates of the two scans' `points`.
struct PairInput {
  const PreparedPair& pair;
  /// Where the source lies now.
  Pose start;
  CommonOptions common;
  Progress progress;
  StartPrior prior{};
};

struct Proposal {
  /// Best first; none if the method found nothing.
  std::vector<Pose> candidates;
  /// Whether the candidates hold every pose that could rival the best. If not, the judge looks for rivals
  /// itself.
  bool includes_rivals = false;
  Explanation explanation;
  /// Why there are no candidates, if the method broke down.
  std::optional<Reason> failure{};
};

class PairMethod : public Method {
 public:
  /// Must give the same answer on any number of threads, and look at `input.progress` several times a second.
  virtual Proposal propose(const PairInput& input, const Settings& settings) const = 0;
};

/// A pair method made of its three parts: an options struct, its description and a function.
template <class Options>
class DescribedPairMethod : public PairMethod {
 public:
  using Function = Proposal (*)(const PairInput&, const Options&);

  DescribedPairMethod(std::string summary, Description<Options> description, Function function)
      : summary_(std::move(summary)), description_(std::move(description)), function_(function) {}

  std::string summary() const override { return summary_; }

  std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all = description_.parameters();
    const std::vector<Parameter>& common = common_description().parameters();
    all.insert(all.end(), common.begin(), common.end());
    return all;
  }

  Proposal propose(const PairInput& input, const Settings& settings) const override {
    return function_(input, description_.read(settings));
  }

 private:
  std::string summary_;
  Description<Options> description_;
  Function function_;
};

/// Each plugin defines this once.
const Method& plugin_method();

}  // namespace backsight
