#pragma once

#include "engine/verdict/judge.hpp"

namespace backsight {

/// The best distinct poses so far. Rough poses pass a funnel: all get a glance, and the best a short ICP.
class Shortlist {
 public:
  Shortlist(const PreparedPair& pair, bool keep_level) : pair_(pair), keep_level_(keep_level) {}

  /// Settles the `count` most promising of `rough`.
  void consider(std::vector<Pose> rough, size_t count, const Progress& progress);

  /// Pushes the leaders along the directions that hold them least. A pose that has slid finds its place that
  /// way, and a pose in a row of like bays finds its twins.
  void shake(const Progress& progress);

  /// Whether the leader is so good, and so far ahead, that other ways of searching would be a waste of time.
  bool is_decided() const;

  /// Best first.
  const std::vector<Contender>& contenders() const { return contenders_; }

 private:
  void settle(const std::vector<Pose>& rough, const Progress& progress);

  const PreparedPair& pair_;
  bool keep_level_;
  std::vector<Contender> contenders_;
};

}  // namespace backsight
