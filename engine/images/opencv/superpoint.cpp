#include <mutex>
#include <opencv2/dnn.hpp>
#include <opencv2/imgproc.hpp>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"
#include "engine/images/opencv/extractors.hpp"
#include "engine/io/input_file.hpp"

namespace backsight {
namespace {

constexpr int kCellSide = 8;
constexpr int kCellPixels = kCellSide * kCellSide;

/// Softmax over each cell's pixels and its channel for "no keypoint".
std::vector<cv::KeyPoint> likely_pixels(const cv::Mat& logits) {
  constexpr float kLeastScore = 0.015F;
  std::vector<cv::KeyPoint> likely;
  for (int row = 0; row < logits.size[2]; ++row) {
    for (int column = 0; column < logits.size[3]; ++column) {
      std::array<float, kCellPixels + 1> scores{};
      for (int i = 0; i <= kCellPixels; ++i) scores.at(i) = logits.ptr<float>(0, i, row)[column];
      const float highest = std::ranges::max(scores);
      float sum = 0;
      for (float& score : scores) sum += score = std::exp(score - highest);
      for (int i = 0; i < kCellPixels; ++i) {
        if (scores.at(i) / sum >= kLeastScore)
          likely.emplace_back(cv::Point(kCellSide * column + i % kCellSide, kCellSide * row + i / kCellSide),
                              kCellSide, -1, scores.at(i) / sum);
      }
    }
  }
  return likely;
}

std::vector<cv::KeyPoint> strongest_apart(std::vector<cv::KeyPoint> likely, const cv::Size& size) {
  constexpr int kApart = 4;
  std::ranges::stable_sort(likely, std::greater(), &cv::KeyPoint::response);
  const cv::Rect inner(kApart, kApart, size.width - 2 * kApart, size.height - 2 * kApart);
  cv::Mat is_taken = cv::Mat::zeros(size, CV_8U);
  std::vector<cv::KeyPoint> kept;
  for (const cv::KeyPoint& keypoint : likely) {
    const cv::Point pixel = keypoint.pt;
    if (!cv::Rect({}, size).contains(pixel) || is_taken.at<uint8_t>(pixel) != 0) continue;
    cv::rectangle(is_taken, pixel - cv::Point(kApart, kApart), pixel + cv::Point(kApart, kApart), 1,
                  cv::FILLED);
    if (inner.contains(pixel)) kept.push_back(keypoint);
  }
  return kept;
}

cv::Mat descriptor_at(const cv::Mat& map, const cv::Point2f& pixel) {
  const cv::Point2f place = (pixel + cv::Point2f(0.5, 0.5)) / kCellSide - cv::Point2f(0.5, 0.5);
  cv::Mat sum = cv::Mat::zeros(1, map.size[1], CV_32F);
  cv::Mat cell = sum.clone();
  for (int corner = 0; corner < 4; ++corner) {
    const cv::Point at(cvFloor(place.x) + corner % 2, cvFloor(place.y) + corner / 2);
    for (int i = 0; i < cell.cols; ++i)
      cell.at<float>(i) =
          map.ptr<float>(0, i, std::clamp(at.y, 0, map.size[2] - 1))[std::clamp(at.x, 0, map.size[3] - 1)];
    const cv::Point2f away = place - cv::Point2f(at);
    cv::scaleAdd(cell, (1 - std::abs(away.x)) * (1 - std::abs(away.y)) / std::max(1e-20, cv::norm(cell)), sum,
                 sum);
  }
  cv::normalize(sum, sum);
  return sum;
}

/// DeTone et al. 2018. The model has the two raw heads as its outputs.
class SuperPoint : public cv::Feature2D {
 public:
  explicit SuperPoint(std::filesystem::path model) : model_(std::move(model)) {
    const InputFile probe(model_);
    try {
      network_ = cv::dnn::readNetFromONNX(model_.string());
    } catch (const cv::Exception& error) {
      probe.fail("OpenCV cannot load it as an ONNX model: " + excerpt(error.err));
    }
  }

  void detectAndCompute(cv::InputArray image, cv::InputArray /*mask*/, std::vector<cv::KeyPoint>& keypoints,
                        cv::OutputArray descriptors, bool /*provided*/) override {
    const std::vector<cv::Mat> heads = infer(image.getMat());
    keypoints = strongest_apart(likely_pixels(heads[0]), image.size());
    if (!descriptors.needed()) return;
    cv::Mat rows;
    for (const cv::KeyPoint& keypoint : keypoints) rows.push_back(descriptor_at(heads[1], keypoint.pt));
    rows.copyTo(descriptors);
  }

 private:
  /// The detector's head, then the descriptor's.
  std::vector<cv::Mat> infer(const cv::Mat& image) {
    const auto lacking = [](int side) { return (kCellSide - side % kCellSide) % kCellSide; };
    cv::Mat whole;
    cv::copyMakeBorder(image, whole, 0, lacking(image.rows), 0, lacking(image.cols), cv::BORDER_REPLICATE);
    const std::scoped_lock lock(mutex_);
    std::vector<cv::Mat> heads;
    try {
      network_.setInput(cv::dnn::blobFromImage(whole, 1.0 / 255));
      network_.forward(heads, network_.getUnconnectedOutLayersNames());
    } catch (const cv::Exception& error) {
      throw InputError(model_, "the model does not take a grey image: " + excerpt(error.err));
    }
    std::erase_if(heads, [&](const cv::Mat& head) {
      return head.dims != 4 || head.type() != CV_32F || kCellSide * head.size[2] != whole.rows ||
             kCellSide * head.size[3] != whole.cols;
    });
    if (heads.size() == 2 && heads[1].size[1] == kCellPixels + 1) std::swap(heads[0], heads[1]);
    if (heads.size() != 2 || heads[0].size[1] != kCellPixels + 1)
      throw InputError(model_,
                       "it is not SuperPoint with its raw heads: two outputs an eighth of the image's size, "
                       "one of 65 channels");
    // The network would write over them.
    return {heads[0].clone(), heads[1].clone()};
  }

  std::filesystem::path model_;
  std::mutex mutex_;
  cv::dnn::Net network_;
};

}  // namespace

cv::Ptr<cv::Feature2D> make_superpoint(const std::filesystem::path& model) {
  return cv::makePtr<SuperPoint>(model);
}

}  // namespace backsight
