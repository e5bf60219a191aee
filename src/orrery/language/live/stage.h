// What a performance reaches outside itself.
#pragma once

#include "orrery/language/runtime/world.h"

namespace orrery::fsmd::detail {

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

  // `instrument` is an index into pitched_tags, as a note can outlive the program that began it.
  // Velocity 0 ends a note. One with a length ends by itself.
  virtual void note(int instrument, double pitch, double velocity, std::optional<double> ms,
                    int channel) = 0;
  virtual void control_change(double value, double number, int channel) = 0;

 protected:
  ~Stage() = default;
};

}  // namespace orrery::fsmd::detail
