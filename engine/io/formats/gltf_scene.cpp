#include "engine/io/formats/gltf_scene.hpp"

#include <map>
#include <nlohmann/json.hpp>

#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/input_file.hpp"

namespace backsight {
namespace {

std::string gltf_json_text(InputFile& file) {
  // A binary file has a header, and then the length and the type of its first chunk.
  constexpr size_t kJsonPlace = 20;
  const std::string_view start = file.peek(256);
  std::string text;
  if (start.starts_with("glTF")) {
    file.read_at(0, kJsonPlace, text);
    const size_t length = load<uint32_t>(&text[12]);
    if (length > file.size() - kJsonPlace) file.fail("it ends inside its JSON; it is truncated");
    file.read_at(kJsonPlace, length, text);
  } else if (start.substr(std::min(start.size(), start.find_first_not_of(" \t\r\n"))).starts_with('{')) {
    file.read_at(0, file.size(), text);
  } else {
    file.fail("not a glTF file: it begins with neither 'glTF' nor '{'");
  }
  return text;
}

/// Version 2 refers to things by their place in a list, and version 1 by their name in an object.
const nlohmann::json& gltf_element(const nlohmann::json& all, const nlohmann::json& key) {
  return key.is_string() ? all.at(key.get<std::string>()) : all.at(key.get<size_t>());
}

/// Draco is unpacked by assimp. The others concern only how a surface looks.
bool is_harmless_extension(const std::string& name) {
  return name == "KHR_draco_mesh_compression" ||
         std::ranges::any_of(std::array{"_materials_", "_texture_", "_lights_", "_technique"},
                             [&](const char* subject) { return name.find(subject) != std::string::npos; });
}

void check_gltf_extensions(const InputFile& file, const nlohmann::json& json, GltfScene& scene) {
  const auto refuse = [&](const std::string& name) {
    file.fail("it needs the glTF extension " + valid_utf8(name.substr(0, 100)) +
              ", which is not read; export it without that extension, or as OBJ or PLY");
  };
  for (const std::string& name : json.value("extensionsRequired", std::vector<std::string>())) {
    if (!is_harmless_extension(name)) refuse(name);
  }
  for (const std::string& name : json.value("extensionsUsed", std::vector<std::string>())) {
    if (name == "EXT_mesh_gpu_instancing")
      scene.remarks.push_back("Its extension " + name + " is not read, so each such mesh appears only once.");
    if (name == "CESIUM_RTC")
      scene.remarks.push_back("Its extension " + name + " is not read, so it lies about its own centre.");
  }
  // Not every writer declares it, and assimp would take the integers for floats.
  constexpr int kFloatComponent = 5126;
  if (!json.contains("meshes")) return;
  for (const nlohmann::json& mesh : json.at("meshes")) {
    for (const nlohmann::json& primitive : mesh.at("primitives")) {
      const nlohmann::json& attributes = primitive.at("attributes");
      if (attributes.contains("POSITION") &&
          gltf_element(json.at("accessors"), attributes.at("POSITION")).at("componentType") !=
              kFloatComponent)
        refuse("KHR_mesh_quantization");
    }
  }
}

Eigen::Affine3d gltf_transform(const nlohmann::json& node) {
  if (node.contains("matrix"))
    return Eigen::Affine3d(Eigen::Matrix4d(node.at("matrix").get<std::array<double, 16>>().data()));
  return Eigen::Translation3d(Eigen::Vector3d(node.value("translation", std::array{0.0, 0.0, 0.0}).data())) *
         Eigen::Quaterniond(node.value("rotation", std::array{0.0, 0.0, 0.0, 1.0}).data()).normalized() *
         Eigen::Scaling(Eigen::Vector3d(node.value("scale", std::array{1.0, 1.0, 1.0}).data()));
}

void read_gltf_nodes(const nlohmann::json& nodes, const nlohmann::json& shown, GltfScene& scene) {
  std::map<const nlohmann::json*, size_t> indices;
  for (const nlohmann::json& node : nodes) indices.emplace(&node, indices.size());
  const auto listed = [&](const nlohmann::json& owner, const char* list) {
    std::vector<size_t> found;
    if (!owner.contains(list)) return found;
    for (const nlohmann::json& key : owner.at(list)) found.push_back(indices.at(&gltf_element(nodes, key)));
    return found;
  };
  for (const nlohmann::json& node : nodes)
    scene.nodes.push_back({gltf_transform(node), listed(node, "children")});
  const std::vector<size_t> roots = listed(shown, "nodes");
  scene.root = roots.size() == 1 ? roots.front() : scene.nodes.size();
  if (roots.size() != 1) scene.nodes.push_back({.children = roots});
}

}  // namespace

GltfScene read_gltf_scene(const std::filesystem::path& path) {
  InputFile file(path);
  try {
    nlohmann::json json = nlohmann::json::parse(gltf_json_text(file));
    GltfScene scene;
    check_gltf_extensions(file, json, scene);
    if (!json.contains("scenes")) file.fail("it has no scene");
    if (!json.contains("scene")) json["scene"] = 0;
    read_gltf_nodes(json["nodes"], gltf_element(json.at("scenes"), json.at("scene")), scene);
    return scene;
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    file.fail("it cannot be read as glTF: " + valid_utf8(what.substr(what.find("] ") + 2, 200)));
  }
}

}  // namespace backsight
