// Compiles the instruments and effects of a program. The way from text to sound is:
//
//   lowering.h   follows the statements, and makes a graph of signals
//   schedule.h   puts the graph's operations in order, and finds its feedback loops
//   wiring.h     gives each signal a place in memory
//   ../kernels/  runs the result
#pragma once

#include <numeric>
#include <vector>

#include "orrery/sound/compiler/cost.h"
#include "orrery/sound/compiler/lowering.h"
#include "orrery/sound/compiler/schedule.h"
#include "orrery/sound/compiler/wiring.h"

namespace orrery::sound::detail {

// In processor cycles a frame. This limits one note, and also all the effects together.
constexpr double heaviest_sound = 5000;
constexpr double most_delay_ms_in_instruments = 2000, most_delay_ms_in_effects = 60000;

inline std::shared_ptr<const Code> code_of(Graph& graph) {
  Code code = Schedule::of(graph);
  code.cost = cost_of(code, graph.nodes, false);
  code.cost_while_gliding = cost_of(code, graph.nodes, true);
  assign_wires(code, graph.nodes);
  return std::make_shared<Code>(std::move(code));
}

inline double total_delay_ms(const Code& code) {
  return std::accumulate(code.longest_ms.begin(), code.longest_ms.end(), 0.0);
}

// Hashes a sound. The hash also covers the functions that it calls and the tables that it reads.
inline std::uint64_t fingerprint_of(const Body& body, const Graph& graph,
                                    const fsmd::Program& program) {
  std::uint64_t bits = graph.fingerprint();
  const auto add = [&](std::uint64_t more) { bits = scramble(bits) + more; };
  add(fingerprint_of(
      sentence(body.name, body.is_effect, body.inputs, body.reads_gate, body.has_delay)));
  for (const Body::Parameter& each : body.parameters) {
    add(fingerprint_of(each.name) + each.is_read);
    add(Node{Opcode::constant, {}, 0, 0, each.otherwise}.fingerprint());
  }
  for (const int variable : body.controls) add(fingerprint_of(program.variables[variable].name));
  for (const int table : body.tables) {
    const fsmd::OwnTable* own = program.own_table(table);
    add(fingerprint_of(program.tables[table]) + (own != nullptr ? own->fingerprint : 0));
  }
  return bits;
}

// A sound whose fingerprint matches a body in `earlier` reuses that body's code.
inline std::vector<Body> compile_sounds(const fsmd::Program& program,
                                        const std::vector<Body>& earlier = {}) {
  std::vector<Body> bodies;
  int work = 0;
  double effects_cost = 0, delay_ms_in_instruments = 0, delay_ms_in_effects = 0;
  for (const Lowering::Declaration& sound : program.sound->sounds) {
    Graph graph;
    Body& body = bodies.emplace_back(Lowering::lower(program, sound, graph, work));
    body.fingerprint = fingerprint_of(body, graph, program);
    for (const Body& old : earlier) {
      if (old.fingerprint == body.fingerprint) body.code = old.code;
    }
    try {
      if (!body.code) body.code = code_of(graph);
      const Cost& worst = body.code->cost_while_gliding;
      double cost = worst.single + worst.pass / max_frames;
      if (body.is_effect) cost = effects_cost += cost;
      if (cost > heaviest_sound)
        refuse("it is too heavy: ", body.is_effect ? "the effects come to " : "one note costs ",
               std::ceil(cost), " cycles a sample (at most ", heaviest_sound, ")");
      const double most = body.is_effect ? most_delay_ms_in_effects : most_delay_ms_in_instruments;
      double& delay_ms = body.is_effect ? delay_ms_in_effects : delay_ms_in_instruments;
      if ((delay_ms += total_delay_ms(*body.code)) > most)
        refuse("the delays are too long (at most ", most, " ms in all the ",
               body.is_effect ? "effects" : "instruments",
               "): give each its longest time, as in delay(x, ms, 20)");
    } catch (const Error& error) {
      throw fsmd::Mistake(sound.line, sound.column, static_cast<int>(sound.name.size()),
                          sentence("in ", text::quote(sound.name), ", ", error.what()));
    }
  }
  return bodies;
}

}  // namespace orrery::sound::detail
