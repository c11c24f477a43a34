#include "engine/io/formats/foreign_formats.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"

namespace backsight {
namespace {

struct ForeignFormat {
  /// Between blanks.
  std::string_view endings;
  std::string_view what;
  std::string_view remedy;
};

constexpr std::string_view kExportMesh = "export the model as a mesh in OBJ, STL, PLY or glTF";

constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {".zip .7z .rar .tar .tgz", "an archive", "unpack it, and open the scans or their folder"},
    {".gz .bz2 .xz .zst", "a compressed file", "unpack it, and open what it holds"},
    {".ifc .ifczip .ifcxml", "an IFC building model",
     "export it as a mesh in OBJ or glTF, for example with IfcOpenShell's IfcConvert"},
    {".rvt .nwd .nwc .dwg .dxf .dgn .skp .3dm .step .stp .iges .igs", "a CAD model or drawing", kExportMesh},
    {".fbx .dae .3ds .3mf .usd .usda .usdc .usdz .blend", "a 3D scene", kExportMesh},
    {".spz .splat .ksplat .sog", "a packed Gaussian splat", "export the splat as an uncompressed PLY"},
    {".rcp .rcs", "in Autodesk ReCap's own format", "export its scans as E57 from ReCap"},
    {".fls .fws .lsproj", "in FARO's own format", "export its scans as E57 from SCENE"},
    {".lgs .lgsx .ptg .blk .imp", "in Leica's own format", "export its scans as E57 or PTX from Cyclone"},
    {".rxp .rdbx .rsp", "in RIEGL's own format", "export its scans as E57 or LAS from RiSCAN PRO"},
    {".zfs .zfprj", "in Z+F's own format", "export its scans as E57 from LaserControl"},
    {".tzf .tdx .rwp", "in Trimble's own format", "export its scans as E57 from RealWorks"},
    {".lvx .lvx2", "a Livox recording",
     "convert it to a ROS bag with Livox's driver, or to LAS with its viewer"},
    {".osf", "in Ouster's own format", "save it as a capture or as clouds with ouster-cli"},
});

}  // namespace

void refuse_foreign_format(const std::filesystem::path& path) {
  // A FARO scan may be a folder, whose name a shell completes with a slash.
  const std::string ending =
      lower_case((path.has_filename() ? path : path.parent_path()).extension().string());
  for (const ForeignFormat& format : kForeignFormats) {
    if (std::ranges::count(words(format.endings), ending) == 0) continue;
    if (std::error_code ignored; find_format(path) == nullptr && std::filesystem::exists(path, ignored))
      throw InputError(
          path, fmt::format("it is {}, which Backsight does not read; {}", format.what, format.remedy));
  }
}

}  // namespace backsight
