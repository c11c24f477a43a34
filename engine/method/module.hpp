#pragma once

/// The interface of modules that were Qt plugins. The host refuses those by name.
#define BACKSIGHT_MODULE_IID "org.backsight.Module/1"

namespace backsight {

class Method;

/// Kept for source that names it. `backsight_add_plugin` generates a plain function in its place.
class Module {
 public:
  virtual ~Module() = default;
  virtual const Method& method() const = 0;
};

}  // namespace backsight
