// Lays out a bubble diagram, which has a bubble for each state of a program and arrows between
// them. The diagram is arranged from top to bottom in rows, called layers. Bubbles take the even
// layers, and the arrows' conditions the odd ones, so that nothing overlaps. Unconnected voices
// stand side by side.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "orrery/editor/curves.h"
#include "orrery/editor/drawing.h"
#include "orrery/editor/layers.h"
#include "orrery/language/export/diagram.h"

namespace orrery::editor {

// A larger diagram would be unreadable, and would take longer than an audio block to lay out.
constexpr std::size_t max_bubbles = 128;
constexpr std::size_t max_arrows = 256;

namespace detail {

struct Graph {
  struct Edge {
    int from, to;  // bubbles
    std::vector<std::string> label;
  };
  std::vector<Drawing::Bubble> bubbles;
  std::vector<Edge> edges;
};

inline Drawing::Bubble sized(const fsmd::Diagram::Bubble& state) {
  constexpr std::size_t most_lines = 9;
  std::vector<std::string> lines = wrapped(state.title, 30, 1);
  for (const std::string& operation : state.operations) {
    for (std::string& line : wrapped(operation, 40, 3)) lines.push_back(std::move(line));
  }
  if (lines.size() > most_lines) {
    lines.erase(lines.begin() + most_lines - 2, lines.end() - 1);
    lines.insert(lines.end() - 1, "...");
  }
  const double height = std::max(height_of(lines) + 2, 6.0), radius = std::min(height / 2, 3.5);
  return {state.state,      {},         std::max(width_of(lines) + 4, 2 * radius), height, radius,
          std::move(lines), state.halts};
}

inline Graph graph_of(const fsmd::Diagram& diagram) {
  Graph graph;
  std::map<int, int> index;
  for (const auto& state : diagram.bubbles) {
    index[state.state] = static_cast<int>(graph.bubbles.size());
    graph.bubbles.push_back(sized(state));
  }
  for (const auto& [from, to, condition] : diagram.arrows)
    graph.edges.push_back({index[from], index[to], wrapped(condition, 22, 2)});
  std::map<std::string, int> dots;
  for (const auto& [voice, state] : diagram.starts) {
    // If the bubble's title already names the voice, the start arrow needs no label.
    const bool is_titled =
        !voice.empty() && text::ends_with(diagram.bubbles[index[state]].title, ": " + voice);
    const auto leaves = [at = state](const fsmd::Diagram::Arrow& arrow) {
      return arrow.from == at && arrow.to != at;
    };
    if (is_titled && std::none_of(diagram.arrows.begin(), diagram.arrows.end(), leaves)) continue;
    const auto [dot, is_new] = dots.emplace(voice, graph.bubbles.size());
    graph.edges.push_back({dot->second, index[state], wrapped(is_titled ? "" : voice, 22, 1)});
    if (is_new) graph.bubbles.push_back({Drawing::start, {}, 1.2, 1.2, 0.6, {}, false});
  }
  return graph;
}

// Ranks each bubble by the longest path that leads to it. An edge that closes a cycle is reversed.
inline std::vector<int> ranks_of(const Graph& graph) {
  const auto count = static_cast<int>(graph.bubbles.size());
  std::vector<int> finished, position(count, -1), rank(count);
  std::vector<bool> seen(count);
  const auto visit = [&](const auto& self, int at) -> void {
    if (seen[at]) return;
    seen[at] = true;
    for (const Graph::Edge& edge : graph.edges) {
      if (edge.from == at) self(self, edge.to);
    }
    position[at] = static_cast<int>(finished.size());
    finished.push_back(at);
  };
  for (const bool starts : {true, false}) {
    for (int at = 0; at < count; ++at) {
      if (!starts || graph.bubbles[at].state == Drawing::start) visit(visit, at);
    }
  }
  for (auto at = finished.rbegin(); at != finished.rend(); ++at) {
    for (const Graph::Edge& edge : graph.edges) {
      const int other = edge.from == *at ? edge.to : edge.to == *at ? edge.from : *at;
      if (position[other] < position[*at]) rank[other] = std::max(rank[other], rank[*at] + 1);
    }
  }
  return rank;
}

// Draws one connected part of a graph.
class PartDrawer {
 public:
  PartDrawer(const Graph& graph, const std::vector<int>& ranks, const std::vector<bool>& inside)
      : graph_(graph) {
    nodes_.resize(graph.bubbles.size(), -1);
    for (std::size_t at = 0; at < graph.bubbles.size(); ++at) {
      const Drawing::Bubble& bubble = graph.bubbles[at];
      if (inside[at])
        nodes_[at] = layers_.add(
            {2 * ranks[at], bubble.width / 2 + 1.5, bubble.width / 2 + 1.5, bubble.height});
    }
    for (const Graph::Edge& edge : graph.edges) {
      if (inside[edge.from]) edge.from == edge.to ? make_room_for_loop(edge) : add_route(edge);
    }
  }

  std::size_t size() const { return layers_.nodes.size(); }

  Drawing draw() {
    layers_.arrange(layer_gap);
    Drawing drawing{{}, {}, layers_.width, layers_.bottoms.back()};
    for (std::size_t at = 0; at < nodes_.size(); ++at) {
      if (nodes_[at] < 0) continue;
      drawing.bubbles.push_back(graph_.bubbles[at]);
      drawing.bubbles.back().centre = centre(nodes_[at]);
    }
    for (const Route& route : routes_) drawing.arrows.push_back(arrow(route));
    for (const auto& [bubble, label] : loops_) drawing.arrows.push_back(loop(bubble, label));
    return drawing;
  }

 private:
  static constexpr double layer_gap = 2;
  static constexpr double loop_reach = 3.6;

  struct Route {
    const Graph::Edge* edge;
    int upper, lower;        // bubbles
    std::vector<int> nodes;  // the route's node in each layer between the two, from the top
    int labelled;
  };

  Point centre(int node) const { return {layers_.nodes[node].x, layers_.nodes[node].y}; }

  // All the edges from a bubble to itself are drawn as one loop.
  void make_room_for_loop(const Graph::Edge& edge) {
    std::vector<std::string>& label = loops_[edge.from];
    if (label.size() < 3) label.insert(label.end(), edge.label.begin(), edge.label.end());
    Layers::Node& node = layers_.nodes[nodes_[edge.from]];
    node.right = graph_.bubbles[edge.from].width / 2 + loop_reach + width_of(label) + 1.5;
    node.height = std::max(node.height, height_of(label));
  }

  void add_route(const Graph::Edge& edge) {
    const auto layer_of = [&](int bubble) { return layers_.nodes[nodes_[bubble]].layer; };
    const bool goes_down = layer_of(edge.from) < layer_of(edge.to);
    Route route{&edge, goes_down ? edge.from : edge.to, goes_down ? edge.to : edge.from, {}, 0};
    const int first = layer_of(route.upper) + 1, last = layer_of(route.lower) - 1;
    // A short downward edge is kept straight. Long edges and upward edges weigh less at their ends,
    // so they give way to it.
    const double end_weight = goes_down && first == last ? 4 : 0.5;
    int previous = nodes_[route.upper];
    for (int layer = first; layer <= last; ++layer) {
      const bool has_label = layer == (goes_down ? first : last);
      const double reach = has_label && !edge.label.empty() ? width_of(edge.label) / 2 + 1.5 : 1;
      const int node = layers_.add({layer, reach, reach, has_label ? height_of(edge.label) : 0});
      layers_.link(previous, node, layer == first ? end_weight : 8);
      if (has_label) route.labelled = node;
      route.nodes.push_back(previous = node);
    }
    layers_.link(previous, nodes_[route.lower], end_weight);
    routes_.push_back(std::move(route));
  }

  // Returns the points by which an arrow leaves a bubble, heading for `towards` in the next layer.
  // The path keeps clear of the neighbouring bubbles.
  std::vector<Point> way_out(int bubble, Point towards) const {
    const Drawing::Bubble& shape = graph_.bubbles[bubble];
    const Layers::Node& node = layers_.nodes[nodes_[bubble]];
    const double edge = (towards.y < node.y ? layers_.tops : layers_.bottoms)[node.layer];
    const double aside = (towards.x - node.x) * (edge - node.y) / (towards.y - node.y);
    const bool must_turn = std::abs(aside) > shape.width / 2 + 1;
    if (must_turn) towards = {node.x + std::copysign(shape.width / 2 + 1, aside), edge};
    std::vector<Point> way{outline_towards(shape, centre(nodes_[bubble]), towards)};
    if (must_turn) way.push_back(towards);
    return way;
  }

  // The arrow runs vertically past the bubbles of each layer, and passes through its own label.
  Drawing::Arrow arrow(const Route& route) const {
    std::vector<Point> points = way_out(route.upper, centre(route.nodes.front()));
    for (const int node : route.nodes) {
      const int layer = layers_.nodes[node].layer;
      if (layer % 2 == 0) {
        points.push_back({centre(node).x, layers_.tops[layer]});
        points.push_back({centre(node).x, layers_.bottoms[layer]});
      } else if (node == route.nodes.front() || node == route.nodes.back()) {
        points.push_back(centre(node));
      }
    }
    const std::vector<Point> end = way_out(route.lower, centre(route.nodes.back()));
    points.insert(points.end(), end.rbegin(), end.rend());
    std::vector<Point> curve = curve_through(points);
    const Graph::Edge& edge = *route.edge;
    if (edge.from != route.upper) std::reverse(curve.begin(), curve.end());
    return {graph_.bubbles[edge.from].state, graph_.bubbles[edge.to].state, std::move(curve),
            edge.label, centre(route.labelled)};
  }

  Drawing::Arrow loop(int bubble, const std::vector<std::string>& label) const {
    const Drawing::Bubble& shape = graph_.bubbles[bubble];
    const Point at = centre(nodes_[bubble]);
    const double side = at.x + shape.width / 2 - (shape.height < 2 * shape.radius + 2 ? 0.2 : 0);
    return {shape.state,
            shape.state,
            {{side, at.y + 1},
             {side + loop_reach + 0.6, at.y + 3.6},
             {side + loop_reach + 0.6, at.y - 3.6},
             {side, at.y - 1}},
            label,
            {side + loop_reach + 0.4 + width_of(label) / 2, at.y}};
  }

  const Graph& graph_;
  Layers layers_;
  std::vector<int> nodes_;  // by bubble
  std::vector<Route> routes_;
  std::map<int, std::vector<std::string>> loops_;  // the labels, by bubble
};

// Marks the connected component that contains `bubble`.
inline std::vector<bool> part_around(const Graph& graph, int bubble) {
  std::vector<bool> inside(graph.bubbles.size());
  inside[bubble] = true;
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Graph::Edge& edge : graph.edges) {
      if (inside[edge.from] != inside[edge.to]) grew = inside[edge.from] = inside[edge.to] = true;
    }
  }
  return inside;
}

}  // namespace detail

// Returns nothing if the diagram is too large.
inline std::optional<Drawing> lay_out(const fsmd::Diagram& diagram) {
  constexpr std::size_t max_nodes = 2500;
  constexpr double gap = 3;
  if (diagram.bubbles.size() > max_bubbles ||
      diagram.arrows.size() + diagram.starts.size() > max_arrows)
    return std::nullopt;
  const detail::Graph graph = detail::graph_of(diagram);
  const std::vector<int> ranks = detail::ranks_of(graph);
  std::vector<Drawing> parts;
  std::vector<bool> drawn(graph.bubbles.size());
  double area = 0;
  for (std::size_t bubble = 0; bubble < drawn.size(); ++bubble) {
    if (drawn[bubble]) continue;
    const std::vector<bool> inside = detail::part_around(graph, static_cast<int>(bubble));
    for (std::size_t at = 0; at < drawn.size(); ++at) drawn[at] = drawn[at] || inside[at];
    detail::PartDrawer drawer(graph, ranks, inside);
    if (drawer.size() > max_nodes) return std::nullopt;
    parts.push_back(drawer.draw());
    area += (parts.back().width + gap) * (parts.back().height + gap);
  }
  Drawing whole;
  Point corner{0, 0};
  for (Drawing& part : parts) {
    if (corner.x > 0 && corner.x + part.width > 1.2 * std::sqrt(area))
      corner = {0, whole.height + gap};
    const Point at = std::exchange(corner, {corner.x + part.width + gap, corner.y});
    whole.add(std::move(part), at);
  }
  return whole;
}

}  // namespace orrery::editor
