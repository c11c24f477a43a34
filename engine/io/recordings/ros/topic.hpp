#pragma once

#include "engine/io/recordings/recording.hpp"

namespace backsight::ros {

struct TopicChoice {
  std::string name;
  std::string type;
  size_t messages = 0;
};

/// A bag has several topics with scans, and none was named.
class UnclearTopic : public InputError {
 public:
  UnclearTopic(const std::filesystem::path& file, const std::string& cause, std::vector<TopicChoice> choices)
      : InputError(file, cause), topics(std::move(choices)) {}

  std::vector<TopicChoice> topics;
};

/// A topic's scans in the order of their recording, from a bag or the parts of a split one. The name may be
/// empty if there is only one such topic.
std::shared_ptr<const Recording> open_topic(std::span<const std::filesystem::path> parts,
                                            const std::string& name, const Progress& progress);

}  // namespace backsight::ros
