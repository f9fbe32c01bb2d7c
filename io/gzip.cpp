// Files that gzip or bgzip has packed.
#include <fmt/format.h>
#include <zlib.h>

#include <memory>
#include <new>
#include <string>
#include <string_view>

#include "exactrank/errors.hpp"
#include "io/dataset.hpp"

namespace exactrank::io {

std::string gunzip(const File& file, std::size_t most_bytes) {
  constexpr int gzip_window = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(file.bytes.data()));  // only read
  stream.avail_in = static_cast<uInt>(file.bytes.size());

  std::string bytes;
  for (std::string piece(1 << 18, '\0');;) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = static_cast<uInt>(piece.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InvalidInput(fmt::format("{} is a gzip file that is {}", file.name,
                                     status == Z_BUF_ERROR ? "cut short" : "damaged"));
    }
    bytes.append(piece, 0, piece.size() - stream.avail_out);
    if (bytes.size() > most_bytes) {
      throw LimitExceeded(
          fmt::format("{} unpacks to more than the limit of {} MiB", file.name, most_bytes >> 20));
    }
    if (status != Z_STREAM_END) continue;
    // Members may follow one another, and zeros or a line end may follow the last.
    const std::size_t used = file.bytes.size() - stream.avail_in;
    if (file.bytes.find_first_not_of(std::string_view("\0\r\n", 3), used) == std::string::npos)
      return bytes;
    inflateReset(&stream);
  }
}

}  // namespace exactrank::io
