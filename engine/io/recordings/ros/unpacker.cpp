#include "engine/io/recordings/ros/unpacker.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <lz4frame.h>
#include <zstd.h>

#include <memory>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"
#include "engine/io/limits.hpp"

namespace backsight::ros {

Unpacker::Stepper Unpacker::for_bz2() {
  const std::shared_ptr<bz_stream> stream(new bz_stream{}, [](bz_stream* ended) {
    BZ2_bzDecompressEnd(ended);
    delete ended;
  });
  BZ2_bzDecompressInit(stream.get(), 0, 0);
  return [stream, has_ended = false](std::string_view packed, std::string& buffer) mutable {
    if (has_ended) return Step{packed.size()};
    stream->next_in =
        const_cast<char*>(packed.data());  // NOLINT(cppcoreguidelines-pro-type-const-cast): it only reads
    stream->avail_in = packed.size();
    stream->next_out = buffer.data();
    stream->avail_out = buffer.size();
    const int outcome = BZ2_bzDecompress(stream.get());
    has_ended = outcome == BZ_STREAM_END;
    return Step{packed.size() - stream->avail_in, buffer.size() - stream->avail_out, outcome < 0};
  };
}

Unpacker::Stepper Unpacker::for_lz4() {
  LZ4F_dctx* made = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&made, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  return [context = std::shared_ptr<LZ4F_dctx>(made, LZ4F_freeDecompressionContext)](std::string_view packed,
                                                                                     std::string& buffer) {
    Step step{packed.size(), buffer.size()};
    step.is_damaged = LZ4F_isError(LZ4F_decompress(context.get(), buffer.data(), &step.made, packed.data(),
                                                   &step.used, nullptr)) != 0;
    return step;
  };
}

Unpacker::Stepper Unpacker::for_zstd() {
  return [context = std::shared_ptr<ZSTD_DCtx>(ZSTD_createDCtx(), ZSTD_freeDCtx)](std::string_view packed,
                                                                                  std::string& buffer) {
    ZSTD_inBuffer input{packed.data(), packed.size(), 0};
    ZSTD_outBuffer output{buffer.data(), buffer.size(), 0};
    const bool is_damaged = ZSTD_isError(ZSTD_decompressStream(context.get(), &output, &input)) != 0;
    return Step{input.pos, output.pos, is_damaged};
  };
}

Unpacker::Unpacker(const std::string& packing) {
  if (packing == "bz2") step_ = for_bz2();
  if (packing == "lz4") step_ = for_lz4();
  if (packing == "zstd") step_ = for_zstd();
  if (!step_) throw InputError("it is compressed by " + excerpt(packing) + ", and not by bz2, lz4 or zstd");
}

bool Unpacker::add(std::string_view packed, const std::function<void(std::string_view)>& take) {
  std::string buffer(size_t{1} << 17U, '\0');
  while (true) {
    const Step step = step_(packed, buffer);
    if (step.is_damaged) return false;
    if (step.used == 0 && step.made == 0) return packed.empty();
    take(std::string_view(buffer).substr(0, step.made));
    packed.remove_prefix(step.used);
    if (packed.empty() && step.made < buffer.size()) return true;
  }
}

std::string unpacked(const std::string& packing, std::string_view packed) {
  std::string whole;
  const auto keep = [&](std::string_view part) {
    if (whole.size() + part.size() > kMostChunkBytes)
      throw InputError(fmt::format("it unpacks to over {} MiB", kMostChunkBytes >> 20U));
    whole += part;
  };
  if (!Unpacker(packing).add(packed, keep)) throw InputError("its compressed data is damaged");
  return whole;
}

}  // namespace backsight::ros
