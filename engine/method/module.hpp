#pragma once

/// Changes whenever a module built against older headers could no longer run.
#define BACKSIGHT_MODULE_IID "org.backsight.Module/1"

namespace backsight {

class Method;

/// The root object of a loaded plugin. `backsight_add_plugin` generates it.
class Module {
 public:
  virtual ~Module() = default;
  virtual const Method& method() const = 0;
};

}  // namespace backsight
