// What a Standard MIDI File says of notes, markers and bars (the MMA's RP-001).
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/text/words.h"

namespace orrery::score::midi {

using Time = std::int64_t;  // in the file's own ticks

struct Note {
  Time start, end;
  int pitch;
};

struct Track {
  std::string name;  // in any encoding
  std::vector<Note> notes;
  Time end = 0;
  std::map<Time, double> quarters_per_bar{};  // from this track's own time signatures
};

struct File {
  double ticks_per_quarter = 0;
  std::vector<Track> tracks;
  std::vector<Time> markers;
  std::map<Time, double> quarters_per_bar;  // each time signature's bar length, by its time
  bool tracks_share_time = true;            // false in type 2, where each track is a separate piece
};

// Strips the RIFF header from a Windows RMID file, which wraps a Standard MIDI File.
inline std::string_view unwrapped(std::string_view bytes) {
  const bool is_wrapped =
      bytes.size() > 20 && text::starts_with(bytes, "RIFF") && bytes.substr(8, 4) == "RMID";
  return is_wrapped ? bytes.substr(20) : bytes;
}

inline bool is_midi(std::string_view bytes) { return text::starts_with(unwrapped(bytes), "MThd"); }

namespace detail {

class Bytes {
 public:
  explicit Bytes(std::string_view all) : rest_(all) {}

  bool done() const { return rest_.empty(); }
  int peek() const { return static_cast<int>(Bytes(*this).big_endian(1)); }

  std::string_view take(std::size_t count) {
    if (count > rest_.size()) refuse("the MIDI file is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::uint32_t big_endian(int count) {
    std::uint32_t value = 0;
    for (const char byte : take(count)) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }

  int data_byte() {
    const auto byte = static_cast<int>(big_endian(1));
    if (byte > 0x7f) refuse("the MIDI file is damaged: an event lacks its data");
    return byte;
  }

  std::uint32_t variable_length() {
    std::uint32_t value = 0;
    for (int count = 0; count < 4; ++count) {
      const std::uint32_t byte = big_endian(1);
      value = value << 7 | (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    refuse("the MIDI file is damaged: a number has more than four bytes");
  }

 private:
  std::string_view rest_;
};

class TrackReader {
 public:
  // Sets `tempo`, if it is still 0, to the track's first tempo in microseconds a quarter.
  static Track read(Bytes in, File& file, std::uint32_t& tempo) {
    TrackReader reader;
    while (!in.done() && reader.read_event(in, file, tempo)) {
    }
    for (const auto& [key, held] : reader.held_) {
      for (const std::size_t index : held) reader.track_.notes[index].end = reader.track_.end;
    }
    return std::move(reader.track_);
  }

 private:
  enum Status { note_off = 0x80, note_on = 0x90, program = 0xc0, pressure = 0xd0 };
  enum System { exclusive = 0xf0, escape = 0xf7, meta = 0xff };
  enum Meta { name = 0x03, marker = 0x06, end_of_track = 0x2f, set_tempo = 0x51, meter = 0x58 };

  bool read_event(Bytes& in, File& file, std::uint32_t& tempo) {
    const Time now = track_.end += in.variable_length();
    const int status = in.peek() < 0x80 ? running_status_ : static_cast<int>(in.big_endian(1));
    if (status == exclusive || status == escape) {
      in.take(in.variable_length());
    } else if (status != meta) {
      read_channel_event(status, in, now);
    } else {
      const std::uint32_t kind = in.big_endian(1);
      if (kind == end_of_track) return false;
      const std::string_view data = in.take(in.variable_length());
      if (kind == name && track_.name.empty()) track_.name = data.substr(0, data.find('\0'));
      if (kind == marker) file.markers.push_back(now);
      if (kind == set_tempo && tempo == 0 && data.size() == 3) tempo = Bytes(data).big_endian(3);
      if (kind == meter && data.size() >= 2 && data[0] != 0 && (data[1] & ~7) == 0)
        file.quarters_per_bar[now] = track_.quarters_per_bar[now] =
            4.0 * Bytes(data).big_endian(1) / (1 << data[1]);
    }
    return true;
  }

  void read_channel_event(int status, Bytes& in, Time now) {
    if (status < note_off || status >= exclusive)
      refuse("the MIDI file is damaged: an event is of no known kind");
    running_status_ = status;
    const int kind = status & 0xf0, first = in.data_byte();
    if (kind == program || kind == pressure) return;
    const int velocity = in.data_byte();
    if (kind != note_on && kind != note_off) return;
    // Where one key is struck again before it is let go, the older note ends first.
    std::deque<std::size_t>& held = held_[(status & 0x0f) << 7 | first];
    if (kind == note_on && velocity > 0) {
      held.push_back(track_.notes.size());
      track_.notes.push_back({now, now, first});
    } else if (!held.empty()) {
      track_.notes[held.front()].end = now;
      held.pop_front();
    }
  }

  Track track_;
  int running_status_ = 0;
  std::map<int, std::deque<std::size_t>> held_;  // by channel and pitch
};

}  // namespace detail

inline File read(std::string_view bytes) {
  detail::Bytes in(unwrapped(bytes));
  if (in.take(4) != "MThd") refuse("this is not a MIDI file");
  detail::Bytes header(in.take(in.big_endian(4)));
  const std::uint32_t type = header.big_endian(2), tracks = header.big_endian(2);
  const std::uint32_t division = header.big_endian(2);
  if (type > 2) refuse("the MIDI file is of type ", type, " (0 to 2 can be read)");

  File file;
  std::uint32_t tempo = 0;
  while (file.tracks.size() < tracks) {
    const bool is_track = in.take(4) == "MTrk";
    const detail::Bytes chunk(in.take(in.big_endian(4)));
    if (is_track) file.tracks.push_back(detail::TrackReader::read(chunk, file, tempo));
  }
  file.tracks_share_time = type != 2 || tracks == 1;
  if (!file.tracks_share_time) file.markers.clear();
  // A file that is timed in SMPTE frames has no beats, so they are worked out from the tempo. The
  // default tempo is 120.
  const double code = 256 - (division >> 8), frames = code == 29 ? 30000 / 1001.0 : code;
  const double seconds = (tempo > 0 ? tempo : 500000) / 1e6;
  file.ticks_per_quarter = division < 0x8000 ? division : frames * (division & 0xff) * seconds;
  if (file.ticks_per_quarter < 1) refuse("the MIDI file is damaged: a quarter has no ticks");
  return file;
}

}  // namespace orrery::score::midi
