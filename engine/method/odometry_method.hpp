#pragma once

#include "engine/method/method.hpp"

namespace backsight {

/// What the pipeline offers with every odometry method. A method's own keys must differ from these.
struct TrackingOptions {
  enum class Images : uint8_t { kWhenNeeded, kAlways, kNever };

  std::optional<float> voxel;
  std::optional<float> min_range;
  std::optional<float> max_range;
  bool deskew = true;
  Images images = Images::kWhenNeeded;
};

const Description<TrackingOptions>& tracking_description();

/// In metres.
struct TrackingScale {
  float voxel = 1;
  float min_range = 0;
  float max_range = 100;
};

/// One run's map, and the way to place a frame in it. Points come in the sensor's frame, deskewed and thinned
/// to half a voxel; poses are `world_from_sensor`.
class Odometer {
 public:
  virtual ~Odometer() = default;
  /// May be asked several times for one frame, from different guesses.
  virtual Pose place(PointSpan points, const Pose& guess, const Progress& progress) const = 0;
  /// `predicted` is where constant velocity had the frame.
  virtual void add(PointSpan points, const Pose& pose, const Pose& predicted) = 0;
};

class OdometryMethod : public Method {
 public:
  virtual std::unique_ptr<Odometer> start(const TrackingScale& scale, const Settings& settings) const = 0;
};

/// `Run` is an `Odometer` that is constructed from a scale and `Options`.
template <class Run, class Options>
class DescribedOdometry : public OdometryMethod {
 public:
  DescribedOdometry(std::string summary, Description<Options> description)
      : summary_(std::move(summary)), description_(std::move(description)) {}

  std::string summary() const override { return summary_; }

  std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all = description_.parameters();
    std::ranges::copy(tracking_description().parameters(), std::back_inserter(all));
    return all;
  }

  std::unique_ptr<Odometer> start(const TrackingScale& scale, const Settings& settings) const override {
    return std::make_unique<Run>(scale, description_.read(settings));
  }

 private:
  std::string summary_;
  Description<Options> description_;
};

}  // namespace backsight
