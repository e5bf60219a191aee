// The stage is the interface through which a Performance reaches its host: tables,
// notes and sounds.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "orrery/language/runtime/event.h"

namespace orrery::fsmd::detail {

// What a tag stands for. The plain values of a pitched note begin with its pitch.
enum class Role { message, pitched, unpitched, effect };

// A cue is a request to start a note, or to set an effect's values.
struct Cue {
  std::string_view tag;
  const Event& event;
  std::optional<double> pitch{}, velocity{}, ms{};
  std::uint64_t serial = 0;  // identifies the note to end_sound()
  std::string_view owner{};  // the name of its voice or handler
  // The time from which the note's noise is seeded. This is `now`, in ticks, while the clock runs.
  // Otherwise it is the milliseconds since the last reset.
  double moment = 0;
};

// A stage is a full world (see runtime/world.h) that also has instruments.
class Stage {
 public:
  virtual int size(int table) = 0;
  virtual double read(int table, int index) = 0;
  virtual void write(int table, int index, double value) = 0;
  virtual void emit(int tag, const double* values, int count) = 0;
  virtual void print(const double* values, int count) = 0;
  virtual void begin_turn() = 0;
  virtual void stop(const Fault& fault) = 0;

  // These two send to the patch. Velocity 0 ends a note. A note that has `ms` ends by itself.
  virtual void note(const char* tag, double pitch, double velocity, std::optional<double> ms,
                    int channel) = 0;
  virtual void control_change(double value, double number, int channel) = 0;

  // These are for the box's own sounds. A stage need not have any.
  virtual Role role_of(std::string_view tag) {
    return is_usually_pitched(tag) ? Role::pitched : Role::message;
  }
  virtual void begin_sound(const Cue& /*cue*/) {}
  virtual void end_sound(std::uint64_t /*serial*/) {}

  // These two inform an editor: of a message whose tag is not a sound, and of a pattern's
  // word being used.
  virtual void note_message(const Cue& /*cue*/) {}
  virtual void light(const WordRead& /*word*/) {}

 protected:
  ~Stage() = default;
};

}  // namespace orrery::fsmd::detail
