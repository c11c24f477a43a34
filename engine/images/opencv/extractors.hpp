#pragma once

#include <filesystem>
#include <opencv2/features2d.hpp>

namespace backsight {

// What Debian's OpenCV lacks. The first two only describe.

cv::Ptr<cv::Feature2D> make_brief();
cv::Ptr<cv::Feature2D> make_freak();
cv::Ptr<cv::Feature2D> make_superpoint(const std::filesystem::path& model);

}  // namespace backsight
