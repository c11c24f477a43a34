#include <bitset>
#include <numbers>

#include "engine/images/opencv/box_means.hpp"
#include "engine/images/opencv/extractors.hpp"

namespace backsight {
namespace {

/// Alahi et al. 2012: seven rings of six receptive fields and a centre, wider towards the outside.
class Retina {
 public:
  static constexpr size_t kFields = 43;
  using Samples = std::array<float, kFields>;
  using FieldPair = std::pair<size_t, size_t>;

  Retina() {
    constexpr std::array<float, 7> kRadii = {24, 18, 13, 9, 6, 4, 3};
    for (size_t field = 0; field < kFields; ++field) {
      const size_t ring = std::min<size_t>(field / 6, 6);
      const float radius = kRadii.at(ring) / 36 * 22;
      const float angle = std::numbers::pi_v<float> / 6 * static_cast<float>(2 * (field % 6) + ring % 2);
      half_widths_.at(field) = radius / 2;
      if (field + 1 == kFields) break;
      places_.at(field) = radius * unit_at(angle);
      if (field % 6 < 3) compass_.emplace_back(field, field + 3);
      if (ring < 4) compass_.emplace_back(field, 6 * ring + (field + 2) % 6);
    }
  }

  /// Turned to the keypoint's own gradient.
  Samples look(const BoxMeans& means, const cv::KeyPoint& keypoint) const {
    const Samples upright = sample(means, keypoint, 0);
    cv::Point2f gradient;
    for (const auto& [first, second] : compass_) {
      const cv::Point2f way = places_.at(first) - places_.at(second);
      gradient += (upright.at(first) - upright.at(second)) / way.dot(way) * way;
    }
    return sample(means, keypoint, std::atan2(gradient.y, gradient.x));
  }

 private:
  Samples sample(const BoxMeans& means, const cv::KeyPoint& keypoint, float angle) const {
    const float scale = std::max(1.0F, keypoint.size / 7);
    const cv::Point2f unit = scale * unit_at(angle);
    Samples samples{};
    for (size_t i = 0; i < kFields; ++i)
      samples.at(i) = means.exactly_around(keypoint.pt + turned(places_.at(i), unit),
                                           cvRound(scale * half_widths_.at(i)));
    return samples;
  }

  std::array<cv::Point2f, kFields> places_{};
  Samples half_widths_{};
  std::vector<FieldPair> compass_;
};

constexpr size_t kFreakBits = 512;

/// Noise with detail at every scale, as natural images have it.
cv::Mat training_image() {
  cv::RNG random(1);
  cv::Mat sum = cv::Mat::zeros(512, 512, CV_32F);
  for (int side = 8; side <= 256; side *= 2) {
    cv::Mat layer(side, side, CV_32F);
    random.fill(layer, cv::RNG::NORMAL, 0, 1);
    cv::resize(layer, layer, sum.size(), 0, 0, cv::INTER_CUBIC);
    sum += layer;
  }
  cv::normalize(sum, sum, 0, 255, cv::NORM_MINMAX, CV_8U);
  return sum;
}

/// The comparisons that are nearest to even odds, and tell the least about one another.
std::vector<Retina::FieldPair> learn_pairs(const Retina& retina) {
  constexpr int kSide = 32;
  constexpr double kLooks = kSide * kSide;
  struct Candidate {
    Retina::FieldPair pair;
    std::bitset<size_t{kSide} * kSide> bits{};
    double mean() const { return static_cast<double>(bits.count()) / kLooks; }
  };
  std::vector<Candidate> candidates;
  for (size_t first = 0; first < Retina::kFields; ++first) {
    for (size_t second = 0; second < first; ++second) candidates.push_back({{first, second}});
  }
  const BoxMeans means(training_image());
  for (int look = 0; look < kSide * kSide; ++look) {
    const Retina::Samples samples =
        retina.look(means, {cv::Point(32 + 14 * (look % kSide), 32 + 14 * (look / kSide)), 7});
    for (Candidate& each : candidates)
      each.bits[look] = samples.at(each.pair.first) > samples.at(each.pair.second);
  }
  std::ranges::stable_sort(candidates, {}, [](const Candidate& each) { return std::abs(each.mean() - 0.5); });
  std::vector<Candidate> accepted;
  for (double most = 0.7; accepted.size() < kFreakBits; most += 0.05) {
    for (const Candidate& next : candidates) {
      const auto is_alike = [&, mean = next.mean()](const Candidate& other) {
        const double other_mean = other.mean();
        const double covariance =
            static_cast<double>((next.bits & other.bits).count()) / kLooks - mean * other_mean;
        return next.pair == other.pair ||
               std::abs(covariance) > most * std::sqrt(mean * (1 - mean) * other_mean * (1 - other_mean));
      };
      if (accepted.size() < kFreakBits && std::ranges::none_of(accepted, is_alike)) accepted.push_back(next);
    }
  }
  std::vector<Retina::FieldPair> pairs(accepted.size());
  std::ranges::transform(accepted, pairs.begin(), &Candidate::pair);
  return pairs;
}

class Freak : public cv::Feature2D {
 public:
  void detectAndCompute(cv::InputArray image, cv::InputArray /*mask*/, std::vector<cv::KeyPoint>& keypoints,
                        cv::OutputArray descriptors, bool /*provided*/) override {
    const BoxMeans means(image);
    cv::Mat rows = cv::Mat::zeros(static_cast<int>(keypoints.size()), kFreakBits / 8, CV_8U);
    for (int i = 0; i < rows.rows; ++i) {
      const Retina::Samples samples = retina_.look(means, keypoints[i]);
      for (size_t bit = 0; bit < kFreakBits; ++bit) {
        if (samples[pairs_[bit].first] > samples[pairs_[bit].second]) rows.ptr(i)[bit / 8] |= 1U << (bit % 8);
      }
    }
    rows.copyTo(descriptors);
  }

 private:
  Retina retina_;
  std::vector<Retina::FieldPair> pairs_ = learn_pairs(retina_);
};

}  // namespace

cv::Ptr<cv::Feature2D> make_freak() {
  static const cv::Ptr<Freak> kLearned = cv::makePtr<Freak>();
  return kLearned;
}

}  // namespace backsight
