#include "engine/core/temporary.hpp"

#include <cstdlib>
#include <cstring>

#include "engine/core/error.hpp"

namespace backsight {

TemporaryFolder::TemporaryFolder(std::filesystem::path parent) {
  const char* const chosen = std::getenv("TMPDIR");
  if (parent.empty()) parent = chosen != nullptr && *chosen != '\0' ? chosen : "/var/tmp";
  std::string name = std::filesystem::absolute(parent) / ".backsight-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr)
    throw InputError(parent, std::string("a temporary folder cannot be made there: ") + std::strerror(errno));
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace backsight
