// Lays out a connected graph in layers, by Sugiyama's method. The nodes of each layer are ordered
// so that few links cross. Each node is then placed as near its neighbours as there is room for.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "orrery/random.h"

namespace orrery::editor::detail {

class Layers {
 public:
  struct Link {
    int node;
    double weight;  // a heavier link is kept straighter
  };
  struct Node {
    int layer;
    double left, right, height;  // `left` and `right` are from the centre, and include the gap
    double x = 0, y = 0;
    int order = 0;
    std::vector<Link> above{}, below{};
  };

  std::vector<Node> nodes;
  std::vector<double> tops, bottoms;  // by layer
  double width = 0;

  int add(const Node& node) {
    nodes.push_back(node);
    if (node.layer >= static_cast<int>(layers_.size())) layers_.resize(node.layer + 1);
    nodes.back().order = static_cast<int>(layers_[node.layer].size());
    layers_[node.layer].push_back(static_cast<int>(nodes.size()) - 1);
    return layers_[node.layer].back();
  }

  // `lower` must be in the layer just below that of `upper`.
  void link(int upper, int lower, double weight) {
    nodes[upper].below.push_back({lower, weight});
    nodes[lower].above.push_back({upper, weight});
  }

  void arrange(double gap_between_layers) {
    untangle();
    for (int round = 0; round < 12; ++round) {
      for (const auto& layer : layers_) place(layer);
      for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer) place(*layer);
    }
    double leftmost = nodes[0].x;
    for (const Node& node : nodes) leftmost = std::min(leftmost, node.x - node.left);
    for (const auto& layer : layers_) {
      tops.push_back(bottoms.empty() ? 0 : bottoms.back() + gap_between_layers);
      double height = 0;
      for (const int node : layer) height = std::max(height, nodes[node].height);
      bottoms.push_back(tops.back() + height);
      for (const int node : layer) {
        nodes[node].y = tops.back() + height / 2;
        width = std::max(width, (nodes[node].x -= leftmost) + nodes[node].right);
      }
    }
  }

 private:
  using Side = std::vector<Link> Node::*;

  void number(const std::vector<int>& layer) {
    int order = 0;
    for (const int node : layer) nodes[node].order = order++;
  }

  // Counts the crossings between the links of two nodes, if `left` stands before `right`.
  int crossings(int left, int right, Side side) const {
    int count = 0;
    for (const Link& a : nodes[left].*side) {
      for (const Link& b : nodes[right].*side) count += nodes[a.node].order > nodes[b.node].order;
    }
    return count;
  }

  int all_crossings() const {
    int count = 0;
    for (const auto& layer : layers_) {
      for (std::size_t i = 0; i < layer.size(); ++i) {
        for (std::size_t j = i + 1; j < layer.size(); ++j)
          count += crossings(layer[i], layer[j], &Node::below);
      }
    }
    return count;
  }

  void sort_by_barycentre(std::vector<int>& layer, Side side, bool reverse_ties) {
    number(layer);
    for (const int index : layer) {
      Node& node = nodes[index];
      double sum = 0;
      for (const Link& link : node.*side) sum += nodes[link.node].order;
      node.x = (node.*side).empty() ? node.order : sum / static_cast<double>((node.*side).size());
    }
    std::sort(layer.begin(), layer.end(), [&](int a, int b) {
      return nodes[a].x != nodes[b].x ? nodes[a].x < nodes[b].x
             : reverse_ties           ? nodes[a].order > nodes[b].order
                                      : nodes[a].order < nodes[b].order;
    });
    number(layer);
  }

  // True if most pairs of nodes that share a layer stand in the reverse of the order in which they
  // were added. Nodes with no height are not counted.
  bool reads_backwards() const {
    int balance = 0;
    for (const auto& layer : layers_) {
      for (auto left = layer.begin(); left != layer.end(); ++left) {
        for (auto right = left + 1; right != layer.end(); ++right) {
          if (nodes[*left].height > 0 && nodes[*right].height > 0)
            balance += *left > *right ? 1 : -1;
        }
      }
    }
    return balance > 0;
  }

  // Orders each layer so that few links cross. A sweep sorts each layer by barycentre, which is the
  // mean order of a node's neighbours in the layer above or below. Sweeps often miss the best
  // order, so a small graph is tried from several shuffles.
  void untangle() {
    auto best = layers_;
    int fewest = all_crossings();
    Random dice(1);
    const auto tries = static_cast<int>(std::clamp<std::size_t>(600 / nodes.size(), 1, 12));
    for (int round = 0; round < 3 * tries && fewest > 0; ++round) {
      for (auto& layer : layers_) {
        for (int i = 1; round > 0 && round % 3 == 0 && i < static_cast<int>(layer.size()); ++i)
          std::swap(layer[i], layer[dice.below(i + 1)]);
        sort_by_barycentre(layer, &Node::above, round % 3 == 2);
      }
      for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer)
        sort_by_barycentre(*layer, &Node::below, false);
      if (const int count = all_crossings(); count < fewest) fewest = count, best = layers_;
    }
    layers_ = std::move(best);
    const bool mirrors = reads_backwards();
    for (auto& layer : layers_) {
      if (mirrors) std::reverse(layer.begin(), layer.end());
      number(layer);
    }
    for (Node& node : nodes) node.x = 0;
  }

  // Moves a layer's nodes towards their neighbours by least squares, keeping their order and
  // spacing. This is isotonic regression, solved by pooling adjacent violators.
  void place(const std::vector<int>& layer) {
    pools_.clear();
    double offset = 0;  // where the node would be if the layer were packed tight
    for (const int index : layer) {
      const Node& node = nodes[index];
      offset += node.left;
      Pool pool{1e-6 * (node.x - offset), 1e-6, 1};
      for (const Side side : {&Node::above, &Node::below}) {
        for (const auto& [other, weight] : node.*side)
          pool.sum += weight * (nodes[other].x - offset), pool.weight += weight;
      }
      for (; !pools_.empty() && pools_.back().shift() > pool.shift(); pools_.pop_back())
        pool = {pool.sum + pools_.back().sum, pool.weight + pools_.back().weight,
                pool.count + pools_.back().count};
      pools_.push_back(pool);
      offset += node.right;
    }
    auto next = layer.begin();
    offset = 0;
    for (const Pool& pool : pools_) {
      for (int i = 0; i < pool.count; ++i) {
        Node& node = nodes[*next++];
        node.x = pool.shift() + offset + node.left;
        offset += node.left + node.right;
      }
    }
  }

  struct Pool {
    double sum, weight;
    int count;

    double shift() const { return sum / weight; }
  };

  std::vector<std::vector<int>> layers_;
  std::vector<Pool> pools_;
};

}  // namespace orrery::editor::detail
