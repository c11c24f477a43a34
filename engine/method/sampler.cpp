#include "engine/method/sampler.hpp"

namespace backsight {

std::vector<Parameter> joint_parameters(const Method& method, const Sampler* sampler) {
  std::vector<Parameter> all = method.parameters();
  if (sampler != nullptr) std::ranges::copy(sampler->parameters(), std::back_inserter(all));
  return all;
}

std::string joint_id(const std::string& method, const std::string& sampler) {
  return sampler.empty() ? method : method + "+" + sampler;
}

std::pair<std::string, std::string> method_and_sampler(const std::string& id) {
  const size_t sign = id.find('+');
  return {id.substr(0, sign), sign == std::string::npos ? "" : id.substr(sign + 1)};
}

}  // namespace backsight
