#pragma once

#include "engine/images/landmarks.hpp"
#include "engine/method/method.hpp"

namespace backsight {

struct SampledPoints {
  /// Indices of points that have a return.
  std::vector<uint32_t> kept;
  /// If the sampler found keypoints anyway, odometry matches those.
  std::optional<Landmarks> landmarks{};
};

/// Is called from several threads at once, and must give the same answer on each.
using SampleFunction = std::function<SampledPoints(const LidarFrame& frame)>;

/// Chooses the points that a method gets. Its keys must differ from every method's.
class Sampler : public Method {
 public:
  virtual SampleFunction prepare(const Settings& settings) const = 0;
};

template <class Options>
class DescribedSampler : public Sampler {
 public:
  using Function = SampleFunction (*)(const Options&);

  DescribedSampler(std::string summary, Description<Options> description, Function function)
      : summary_(std::move(summary)), description_(std::move(description)), function_(function) {}

  std::string summary() const override { return summary_; }
  std::vector<Parameter> parameters() const override { return description_.parameters(); }
  SampleFunction prepare(const Settings& settings) const override {
    return function_(description_.read(settings));
  }

 private:
  std::string summary_;
  Description<Options> description_;
  Function function_;
};

/// The method's, then those of the sampler, which may be null.
std::vector<Parameter> joint_parameters(const Method& method, const Sampler* sampler);

/// A pair method that proposes from sampled points. Refinement and verdict still see them all.
class SampledPairMethod : public PairMethod {
 public:
  SampledPairMethod(const PairMethod& method, const Sampler& sampler) : method_(method), sampler_(sampler) {}

  std::string summary() const override { return method_.summary(); }
  std::vector<Parameter> parameters() const override { return joint_parameters(method_, &sampler_); }
  Proposal propose(const PairInput& input, const Settings& settings) const override;

 private:
  const PairMethod& method_;
  const Sampler& sampler_;
};

/// A method and its sampler go by one id, such as "icp+image-keypoints". The sampler may be empty.
std::string joint_id(const std::string& method, const std::string& sampler);
std::pair<std::string, std::string> method_and_sampler(const std::string& id);

}  // namespace backsight
