// A file is replaced by renaming a finished one over it. Where that is forbidden, or would lose its
// other names or its owner, it is overwritten once there is known to be room.
#include "platform/files.hpp"

#ifndef _WIN32

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <string>
#include <system_error>
#include <vector>

namespace exactrank::platform {
namespace {

namespace fs = std::filesystem;

void require(bool done, int cause = 0) {
  if (!done) throw std::system_error(cause != 0 ? cause : errno, std::generic_category());
}

/// Holds off the signals that ask the program to end, while a file is put in place. The library's
/// threads never take them.
class Uninterrupted {
 public:
  Uninterrupted() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, &before_);
  }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags, mode_t mode = 0)
      : number_(open(path.c_str(), flags | O_CLOEXEC, mode)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }
  /// True also where the file system has no such thing.
  [[nodiscard]] bool sync() const {
    return fsync(number_) == 0 || errno == EINVAL || errno == ENOTSUP;
  }

 private:
  int number_;
};

/// An empty file with a new name, which it loses on destruction.
class Temporary {
 public:
  Temporary(const fs::path& folder, mode_t mode) {
    for (int attempt = 0;; ++attempt) {
      path = folder / (".exactrank-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
      if (file.emplace(path, O_WRONLY | O_CREAT | O_EXCL, mode).is_open()) return;
      require(errno == EEXIST);
    }
  }
  ~Temporary() { unlink(path.c_str()); }

  fs::path path;
  std::optional<Descriptor> file;
};

/// The first `size` of the bytes, but for `skipped` at their start.
void copy_bytes(std::istream& bytes, std::streamoff skipped, std::streamoff size, int descriptor) {
  std::vector<char> piece(1 << 16);
  bytes.seekg(skipped);
  for (std::streamoff left = size - skipped; left > 0; left -= bytes.gcount()) {
    require(static_cast<bool>(
                bytes.read(piece.data(), std::min<std::streamoff>(left, std::ssize(piece)))),
            EIO);
    for (ssize_t done = 0; done < bytes.gcount();) {
      const ssize_t written = ::write(descriptor, piece.data() + done, bytes.gcount() - done);
      require(written >= 0 || errno == EINTR);
      done += std::max<ssize_t>(written, 0);
    }
  }
}

bool may_add_to(const fs::path& folder) { return access(folder.c_str(), W_OK | X_OK) == 0; }

/// False if the name is held, as that of a file mounted in a container is.
bool replace(const fs::path& path, const std::optional<struct stat>& old, std::istream& bytes,
             std::streamoff size) {
  const Temporary temporary(path.parent_path(), old ? 0600 : 0666);
  const Descriptor& file = *temporary.file;
  if (old) {
    if (fchown(file.number(), old->st_uid, old->st_gid) != 0) return false;
    fchmod(file.number(), old->st_mode & 0777);
  }
  copy_bytes(bytes, 0, size, file.number());
  require(file.sync());
  if (rename(temporary.path.c_str(), path.c_str()) != 0) {
    require(old.has_value());
    return false;
  }
  const Descriptor folder(path.parent_path(), O_RDONLY);
  require(!folder.is_open() || folder.sync());
  return true;
}

/// What lies past the old end is written first, since only that can run out of room.
void overwrite(const fs::path& path, std::streamoff old_size, std::istream& bytes,
               std::streamoff size) {
  const Descriptor file(path, O_WRONLY);
  require(file.is_open() && lseek(file.number(), old_size, SEEK_SET) >= 0);
  try {
    copy_bytes(bytes, std::min(old_size, size), size, file.number());
    require(file.sync());
  } catch (const std::system_error&) {
    require(ftruncate(file.number(), old_size) == 0);
    throw;
  }
  require(lseek(file.number(), 0, SEEK_SET) == 0);
  copy_bytes(bytes, 0, std::min(old_size, size), file.number());
  require(ftruncate(file.number(), size) == 0 && file.sync());
}

}  // namespace

OutputFile::OutputFile(fs::path name) : path(std::move(name)) {
  constexpr int most_links = 40;  // as in Linux
  for (int links = 0;; ++links) {
    const fs::path folder = fs::canonical(fs::absolute(path).parent_path());
    const std::string last = path.filename();
    path = folder / last;
    if (folder.filename() == "fd" &&
        (folder == "/dev/fd" || folder.string().starts_with("/proc/"))) {
      require(fs::is_symlink(path) || fs::exists(path), EBADF);
      is_stream = folder != "/dev/fd" &&
                  !folder.string().starts_with(fs::canonical("/proc/self").string() + "/");
      if (!is_stream) descriptor = std::stoi(last);
      return;
    }
    if (!fs::is_symlink(path)) break;
    require(links < most_links, ELOOP);
    path = folder / fs::read_symlink(path);
  }
  require(!fs::is_directory(path), EISDIR);
  is_stream = fs::is_other(path);
}

std::unique_ptr<std::iostream> OutputFile::open_spool() const {
  const bool exists = !descriptor && fs::exists(path);
  if (descriptor) require((fcntl(*descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY, EBADF);
  if (exists) {
    // Even for root, a file that nobody may write is meant to stay.
    constexpr fs::perms writable =
        fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    require((fs::status(path).permissions() & writable) != fs::perms::none, EACCES);
    require(access(path.c_str(), W_OK) == 0);
  }
  const bool elsewhere = descriptor || (exists && !may_add_to(path.parent_path()));
  const Uninterrupted hold;
  const Temporary temporary(elsewhere ? fs::temp_directory_path() : path.parent_path(), 0600);
  auto spool = std::make_unique<std::fstream>(temporary.path,
                                              std::ios::in | std::ios::out | std::ios::binary);
  require(spool->is_open());
  return spool;
}

void OutputFile::write(std::istream& bytes, std::streamoff size) const {
  if (descriptor) return copy_bytes(bytes, 0, size, *descriptor);
  const Uninterrupted hold;
  std::optional<struct stat> old(std::in_place);
  if (stat(path.c_str(), &*old) != 0) old.reset();
  const bool replaceable = !old || (old->st_nlink == 1 && may_add_to(path.parent_path()));
  if (!replaceable || !replace(path, old, bytes, size)) overwrite(path, old->st_size, bytes, size);
}

std::FILE* open_file(const fs::path& path, const char* mode) {
  return std::fopen(path.c_str(), mode);
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

// Some file systems cannot sync a folder, and the file is in place either way.
void rename_durably(const fs::path& from, const fs::path& to) {
  fs::rename(from, to);
  static_cast<void>(Descriptor(to.parent_path(), O_RDONLY).sync());
}

}  // namespace exactrank::platform

#endif
