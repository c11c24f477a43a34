#pragma once

#include <memory>

#include "backsight/plugin.hpp"
#include "engine/method/method.hpp"

namespace backsight {

/// A plugin of `<backsight/plugin.hpp>` as a method of the engine. The plugin must outlive it.
std::shared_ptr<const PairMethod> stable_method(const api::PairPlugin& plugin);

}  // namespace backsight
