// register-scans SOURCE TARGET prints a pose. register-scans FOLDER registers a station set into site.ply and
// site.html.

#include <backsight/backsight.hpp>
#include <cstdio>

namespace {

namespace api = backsight::api;

api::Verdict print_pair(const char* source, const char* target) {
  const api::PairResult result = api::register_pair(api::Cloud::read(source), api::Cloud::read(target));
  for (const api::Reason& reason : result.reasons) std::printf("%s\n", reason.text.c_str());
  if (result.target_from_source) {
    for (const auto& row : *result.target_from_source)
      std::printf("%.9f %.9f %.9f %.6f\n", row[0], row[1], row[2], row[3]);
  }
  return result.verdict;
}

api::Verdict write_site(const char* folder) {
  const api::Site site = api::register_stations({folder});
  for (const api::Station& station : site.stations())
    std::printf("%s: %s\n", station.name.c_str(), station.reasons.front().text.c_str());
  site.write_report("site.html");
  for (const std::string& loss : site.write_clouds("site.ply")) std::printf("%s\n", loss.c_str());
  return site.verdict();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) return 2;
  try {
    return (argc == 3 ? print_pair(argv[1], argv[2]) : write_site(argv[1])) == api::Verdict::kAligned ? 0 : 3;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
