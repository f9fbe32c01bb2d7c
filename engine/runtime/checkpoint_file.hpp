// One checkpoint file; docs/reference/checkpoints.md gives the format.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>

#include "engine/runtime/bytes.hpp"

namespace exactrank::engine {

/// CRC-64/XZ
std::uint64_t checksum_of(std::string_view bytes);

/// Replaces `path` only once the whole file is on the disk.
void write_checkpoint_file(const std::filesystem::path& path, std::uint64_t identity,
                           const std::function<void(Writer&)>& write_payload);

struct CheckpointFile {
  std::uint64_t format;
  std::uint64_t identity;
  Reader payload;
};

/// Checks the format and the checksum.
CheckpointFile open_checkpoint_file(const std::filesystem::path& path);

/// Throws `InvalidInput`.
[[noreturn]] void refuse_checkpoint(const std::filesystem::path& path, std::string_view fault);

}  // namespace exactrank::engine
