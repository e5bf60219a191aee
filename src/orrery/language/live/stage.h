// What a performance reaches outside itself.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "orrery/language/runtime/event.h"

namespace orrery::fsmd::detail {

// What a tag stands for. The plain values of a pitched note begin with its pitch.
enum class Role { message, pitched, unpitched, effect };

// Starts a note, or sets an effect's values.
struct Cue {
  std::string_view tag;
  const Event& event;
  std::optional<double> pitch{}, velocity{}, ms{};
  std::uint64_t serial = 0;  // by which the note is ended
  std::string_view owner{};  // the name of its voice or handler
  double moment = 0;         // its time in the piece, from which its noise is seeded
};

// It is a full world, as runtime/world.h describes one, with instruments besides.
class Stage {
 public:
  virtual int size(int table) = 0;
  virtual double read(int table, int index) = 0;
  virtual void write(int table, int index, double value) = 0;
  virtual void emit(int tag, const double* values, int count) = 0;
  virtual void print(const double* values, int count) = 0;
  virtual void begin_turn() = 0;
  virtual void stop(const Fault& fault) = 0;

  // These tell the world outside. Velocity 0 ends a note. One with a length ends by itself.
  virtual void note(const char* tag, double pitch, double velocity, std::optional<double> ms,
                    int channel) = 0;
  virtual void control_change(double value, double number, int channel) = 0;

  // These are for the box's own sounds. A stage need not have any.
  virtual Role role_of(std::string_view tag) {
    return is_usually_pitched(tag) ? Role::pitched : Role::message;
  }
  virtual void begin_sound(const Cue& /*cue*/) {}
  virtual void end_sound(std::uint64_t /*serial*/) {}

  // These are for an editor: a tag that is no sound has been sent, or a word has been heard.
  virtual void note_message(const Cue& /*cue*/) {}
  virtual void light(const WordRead& /*word*/) {}

 protected:
  ~Stage() = default;
};

}  // namespace orrery::fsmd::detail
