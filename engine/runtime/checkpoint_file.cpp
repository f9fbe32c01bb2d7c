#include "engine/runtime/checkpoint_file.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <span>
#include <system_error>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"
#include "platform/files.hpp"

namespace exactrank::engine {
namespace {

using Crc = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true>;

constexpr std::uint64_t checkpoint_magic = 0x54504B43'4B4E5258;  // "XRNKCKPT"
constexpr std::uint64_t checkpoint_version = 2;

std::shared_ptr<std::FILE> open_file(const std::filesystem::path& path, const char* mode) {
  std::FILE* file = platform::open_file(path, mode);
  if (file == nullptr) {
    throw std::system_error(errno, std::generic_category(),
                            text("cannot open the checkpoint ", path));
  }
  return {file, [](std::FILE* open) { static_cast<void>(std::fclose(open)); }};
}

}  // namespace

void refuse_checkpoint(const std::filesystem::path& path, std::string_view fault) {
  throw InvalidInput(text("the checkpoint ", path, " ", fault,
                          "; name another directory, or remove this one to start again"));
}

std::uint64_t checksum_of(std::string_view bytes) {
  Crc crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void write_checkpoint_file(const std::filesystem::path& path, std::uint64_t identity,
                           const std::function<void(Writer&)>& write_payload) {
  const auto require = [&path](bool done) {
    if (done) return;
    throw std::system_error(
        errno, std::generic_category(),
        text("cannot write the checkpoint ", path, " (any earlier one is intact)"));
  };
  const std::filesystem::path partial = std::filesystem::path(path).concat(".partial");
  try {
    auto file = open_file(partial, "wb");
    Crc crc;
    Writer out([&](std::span<const std::byte> bytes) {
      if (bytes.empty()) return;
      crc.process_bytes(bytes.data(), bytes.size());
      require(std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
    });
    out.number(checkpoint_magic);
    out.number(checkpoint_version);
    out.number(identity);
    write_payload(out);
    out.number(crc.checksum());
    require(platform::flush_to_disk(file.get()));
    file.reset();  // Windows renames no file that is open.
    platform::rename_durably(partial, path);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw;
  }
}

CheckpointFile open_checkpoint_file(const std::filesystem::path& path) {
  const auto file = open_file(path, "rb");
  const auto read = [file, path](std::span<std::byte> bytes) {
    if (!bytes.empty() && std::fread(bytes.data(), 1, bytes.size(), file.get()) != bytes.size()) {
      refuse_checkpoint(path, "is damaged (it ends too soon)");
    }
  };
  Reader in(read);
  if (in.number() != checkpoint_magic) refuse_checkpoint(path, "is damaged or is not exactrank's");
  if (const std::uint64_t found = in.number(); found < 1 || found > checkpoint_version) {
    refuse_checkpoint(path, text("is damaged or from a later release (format ", found, ")"));
  }

  std::rewind(file.get());
  Crc crc;
  std::vector<std::byte> piece;
  for (auto left = std::filesystem::file_size(path) - sizeof(std::uint64_t); left > 0;) {
    piece.resize(std::min<std::uintmax_t>(left, 1 << 20));
    read(piece);
    crc.process_bytes(piece.data(), piece.size());
    left -= piece.size();
  }
  if (in.number() != crc.checksum()) refuse_checkpoint(path, "is damaged (its checksum is wrong)");

  std::rewind(file.get());
  in.number();
  return {in.number(), in.number(), in};
}

}  // namespace exactrank::engine
