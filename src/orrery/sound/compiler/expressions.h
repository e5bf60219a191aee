// Turns a sound's expressions into signals.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "orrery/language/program/program.h"
#include "orrery/sound/body.h"
#include "orrery/sound/compiler/bindings.h"
#include "orrery/sound/compiler/units.h"

namespace orrery::sound::detail {

class Expressions {
 public:
  using Expression = fsmd::Expression;
  using Call = std::function<Signal(int function, const std::vector<Signal>& given)>;

  Units units;
  bool is_initial = false;  // true in a register's initial value, where chance is drawn only once
  std::vector<bool> was_read;  // by variable

  Expressions(const fsmd::Program& program, Body& body, Graph& graph, Bindings& bindings, Call call)
      : units(graph, body.is_effect ? 4000 : 50),
        was_read(program.variables.size()),
        program_(program),
        body_(body),
        graph_(graph),
        bindings_(bindings),
        call_(std::move(call)) {}

  Signal of(const Expression& value) {
    const std::vector<Expression>& parts = value.operands;
    switch (value.op) {
      case Op::constant: return graph_.constant(value.number);
      case Op::variable: return variable(value.name);
      case Op::conditional: return choice(parts);
      case Op::table: return graph_.constant(0);  // an argument that is already bound
      case Op::table_read: return entry({Op::table, 0, value.name}, of(parts[0]));
      case Op::table_size: return size({Op::table, 0, value.name});
      case Op::pick: return entry(parts[0], of(parts[1]));
      case Op::choose: return entry(parts[0], chance() * size(parts[0]));
      case Op::interpolated: return between_entries(parts[0], of(parts[1]));
      case Op::degree: {
        const Signal degree = whole_part(of(parts[1]));
        return entry(parts[0], degree) + 12.0 * round_down(degree / size(parts[0]));
      }
      default: break;
    }
    std::vector<Signal> given;
    given.reserve(parts.size());
    for (const Expression& part : parts) given.push_back(of(part));
    return fsmd::is_pure(value.op) ? calculate(value.op, given[0], given.back())
                                   : function(value, given);
  }

  Signal variable(int index) {
    was_read[index] = true;
    if (const Signal* bound = bindings_.find(index)) return *bound;
    if (program_.variables[index].kind == fsmd::Variable::Kind::input)
      return graph_.make(Opcode::input, {}, 2 + index);
    return graph_.source(is_initial ? Source::first_control : Source::control,
                         place_in(body_.controls, index));
  }

 private:
  using Op = fsmd::Op;

  static int place_in(std::vector<int>& all, int wanted) {
    const auto place = static_cast<int>(std::find(all.begin(), all.end(), wanted) - all.begin());
    if (place == static_cast<int>(all.size())) all.push_back(wanted);
    return place;
  }

  Signal function(const Expression& value, const std::vector<Signal>& given) {
    const auto unit = static_cast<Units::Unit>(value.name);
    switch (value.op) {
      case Op::call: return call_(value.name, given);
      case Op::unit:
        return unit == Units::Unit::noise ? 2.0 * chance() + -1.0 : units.make(unit, given);
      case Op::now: return graph_.source(Source::now);
      case Op::sample_rate: return graph_.source(Source::rate);
      case Op::ms: return given[0] * graph_.source(Source::tick_ms);
      case Op::lfo: return mix(given[1], given[2], slow_wave(given[0]));
      case Op::every:
        return is_zero(
            remainder_of(round_down(graph_.source(Source::now) / program_.bar()) + 1.0, given[0]));
      case Op::mix: return mix(given[0], given[1], given[2]);
      case Op::wrap: return given[1] + remainder_of(given[0] - given[1], given[2] - given[1]);
      case Op::random_unit: return chance();
      case Op::random_below: return round_down(chance() * whole_part(given[0]));
      case Op::random_between: return random_between(given[0], given[1]);
      case Op::uniform: return mix(given[0], given[1], chance());
      case Op::chance: return chance() < given[0];
      case Op::euclid: return euclid(given);
      default: refuse("a sound cannot read a pattern or 'span': give it to the note, by name");
    }
  }

  Signal chance() { return graph_.chance(is_initial); }

  Signal random_between(Signal low, Signal high) {
    const Signal step = chance() * (high - low);
    const Signal are_whole = is_zero(low - round_down(low)) * is_zero(high - round_down(high));
    return low + select(are_whole, round_down(step), step);
  }

  Signal choice(const std::vector<Expression>& parts) {
    const Signal test = of(parts[0]);
    Signal then = test, otherwise = test;
    bindings_.branch(
        test, [&] { return then = of(parts[1]), false; },
        [&] { return otherwise = of(parts[2]), false; });
    return select(test, then, otherwise);
  }

  // Builds the wave of `lfo`. A note keeps its own `now` when the clock jumps. An effect never
  // ends, so it has to follow the jump: its wave crossfades from the old time to the new.
  Signal slow_wave(Signal ticks) {
    const auto wave_at = [&](Signal now) {
      return 0.5 - 0.5 * apply(Opcode::sine, now * (1.0 / ticks) + 0.25);
    };
    const Signal now = graph_.source(Source::now);
    if (!body_.is_effect) return wave_at(now);
    return mix(wave_at(now), wave_at(now - graph_.source(Source::leap)),
               graph_.source(Source::leap_left));
  }

  Signal euclid(const std::vector<Signal>& given) {
    const auto steps = given[0].constant(), hits = given[1].constant();
    if (!steps || !hits)
      refuse("in a sound, the steps and hits of 'euclid' must be made of numbers alone");
    Expression rhythm{Op::list};
    for (int step = 0; step < std::clamp<double>(std::floor(*steps), 1, rhythm::max_steps); ++step)
      rhythm.operands.push_back({Op::constant, fsmd::evaluate(Op::euclid, *steps, *hits, step)});
    return entry(rhythm, given[2]);
  }

  // In the functions below, `table` is an Op::table or an Op::list.
  Signal size(const Expression& table) {
    if (table.op == Op::list) return graph_.constant(static_cast<double>(table.operands.size()));
    if (const fsmd::OwnTable* own = program_.own_table(table.name))
      return graph_.constant(own->size);
    return graph_.source(Source::table_size, place_in(body_.tables, table.name));
  }

  Signal entry(const Expression& table, Signal position) {
    if (table.op == Op::table)
      return graph_.make(Opcode::entry, {position}, place_in(body_.tables, table.name));
    const Signal place = remainder_of(whole_part(position), size(table));
    if (const auto known = place.constant())
      return of(table.operands[wrap(whole(*known), static_cast<int>(table.operands.size()))]);
    Signal picked = of(table.operands[0]);
    for (std::size_t i = 1; i < table.operands.size(); ++i)
      picked = select(place < static_cast<double>(i), picked, of(table.operands[i]));
    return picked;
  }

  Signal between_entries(const Expression& table, Signal position) {
    if (table.op == Op::list)
      refuse("in a sound, 'read' needs the name of a table, and not a list");
    return graph_.make(Opcode::between_entries, {position}, place_in(body_.tables, table.name));
  }

  const fsmd::Program& program_;
  Body& body_;
  Graph& graph_;
  Bindings& bindings_;
  Call call_;
};

}  // namespace orrery::sound::detail
