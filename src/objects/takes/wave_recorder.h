// Writes a stereo WAV file of 24 bits, on a thread of its own. The file is whole at every moment,
// so even a crash costs only its last few milliseconds.
#pragma once

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "orrery/numbers.h"
#include "pd/background.h"
#include "pd/files.h"

namespace orrery::pd {

class WaveRecorder {
 public:
  WaveRecorder(const std::string& path, int rate) : file_(open_to_write(path)), rate_(rate) {
    if (!write_header()) refuse("cannot write '", path, "': ", std::strerror(errno));
    end_ = in_background([this] { run(); });
  }
  WaveRecorder(const WaveRecorder&) = delete;
  WaveRecorder& operator=(const WaveRecorder&) = delete;
  ~WaveRecorder() { stop(); }

  // Adds a block of sound, and is safe in a perform routine. If the pointers are null, it adds
  // silence.
  void add(const t_sample* left, const t_sample* right, int frames) noexcept {
    std::int64_t at = added_;
    if (at + frames - taken_ > ring_frames) failure_ = too_slow;
    if (failure_ != 0 || is_stopped_) return;
    for (int i = 0; i < frames; ++i, ++at) {
      ring_[2 * (at % ring_frames)] = left == nullptr ? 0 : static_cast<float>(left[i]);
      ring_[2 * (at % ring_frames) + 1] = right == nullptr ? 0 : static_cast<float>(right[i]);
      is_silent_ = is_silent_ && (left == nullptr || std::abs(left[i]) + std::abs(right[i]) < 1e-4);
    }
    added_ = at;
  }

  // True while nothing above -80 dB has been added.
  bool is_silent() const { return is_silent_; }
  // Puts more silence at the start of the file. Call it only while the file is silent.
  void begin_earlier(std::int64_t frames) { silent_frames_ += frames; }

  double seconds() const { return static_cast<double>(silent_frames_ + added_) / rate_; }
  // A WAV file can have 4 GB at most.
  bool is_nearly_full() const { return (silent_frames_ + added_) * frame_bytes > 4'200'000'000; }
  bool is_behind() const { return added_ - taken_ > ring_frames / 4 && failure_ == 0; }

  // Returns why the recording has failed, or an empty string if it has not.
  std::string failure() const {
    return failure_ == 0          ? ""
           : failure_ == too_slow ? "the disk is too slow"
                                  : std::strerror(failure_);
  }

  void stop() { is_stopped_ = true; }
  bool ends_within(std::chrono::microseconds time) const {
    return end_.wait_for(time) == std::future_status::ready;
  }

 private:
  static constexpr std::int64_t ring_frames = 1 << 20;
  static constexpr int frame_bytes = 6, too_slow = -1;

  static void append(std::string& bytes, std::int64_t number, int count) {
    for (int i = 0; i < count; ++i) bytes += static_cast<char>(number >> (8 * i));
  }

  bool write(const std::string& bytes) {
    return std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size();
  }

  bool write_header() {
    constexpr int format_bytes = 16, whole_numbers = 1, channels = 2, bits = 24;
    std::string header = "RIFF";
    append(header, 36 + written_bytes_, 4);
    header += "WAVEfmt ";
    for (const auto& [number, count] : {std::pair(format_bytes, 4),
                                        {whole_numbers, 2},
                                        {channels, 2},
                                        {rate_, 4},
                                        {rate_ * frame_bytes, 4},
                                        {frame_bytes, 2},
                                        {bits, 2}})
      append(header, number, count);
    append(header += "data", written_bytes_, 4);
    return std::fseek(file_.get(), 0, SEEK_SET) == 0 && write(header) &&
           std::fflush(file_.get()) == 0 && std::fseek(file_.get(), 0, SEEK_END) == 0;
  }

  void run() {
    constexpr double full_scale = 1 << 23;
    std::string bytes;
    std::int64_t silence_written = 0;
    for (bool is_last = false; !is_last;) {
      is_last = is_stopped_;
      const std::int64_t end = added_, silence = silent_frames_;
      bytes.assign((silence - std::exchange(silence_written, silence)) * frame_bytes, '\0');
      for (std::int64_t at = 2 * taken_; at < 2 * end; ++at) {
        const double sample = finite_or_zero(ring_[at % (2 * ring_frames)]) * full_scale;
        append(bytes, std::lround(std::clamp(sample, -full_scale, full_scale - 1)), 3);
      }
      taken_ = end;
      written_bytes_ += static_cast<std::int64_t>(bytes.size());
      if (!bytes.empty() && !(write(bytes) && std::fflush(file_.get()) == 0 && write_header())) {
        failure_ = errno != 0 ? errno : EIO;
        break;
      }
      if (!is_last) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    file_.reset();
  }

  File file_;
  int rate_;
  std::int64_t written_bytes_ = 0;
  bool is_silent_ = true;
  std::unique_ptr<float[]> ring_{new float[2 * ring_frames]};
  std::atomic<std::int64_t> silent_frames_{0}, added_{0}, taken_{0};  // frames
  std::atomic<int> failure_{0};
  std::atomic<bool> is_stopped_{false};
  std::future<void> end_;  // its destructor waits for the thread, so it is declared last
};

}  // namespace orrery::pd
