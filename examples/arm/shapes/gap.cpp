#include "arm/shapes/gap.hpp"

#include <limits>
#include <utility>

#include "arm/shapes/piece_tree.hpp"

namespace arm {
namespace {

/// A shape as a tree. A primitive is one leaf, which is its own box and its own piece.
class Branches {
 public:
  using Node = PieceTree::Node;

  explicit Branches(const Convex& primitive) : leaf_{primitive, 0, 1} {}
  explicit Branches(const Shape& shape)
      : tree_(shape.pieces.get()),
        leaf_{{shape.kind, shape.half, Vector::Zero(), Rotation::Identity()}, 0, 1} {}

  [[nodiscard]] const Node& root() const { return tree_ != nullptr ? tree_->nodes()[0] : leaf_; }
  [[nodiscard]] const Node* children(const Node& node) const {
    return &tree_->nodes()[node.children];
  }
  [[nodiscard]] Convex piece(std::size_t index) const {
    return tree_ != nullptr ? tree_->piece(index) : leaf_.box;
  }

 private:
  const PieceTree* tree_ = nullptr;
  Node leaf_;
};

/// Of two nodes that are not both leaves, whether to go down `a`: the larger goes first.
bool splits_first(const PieceTree::Node& a, const PieceTree::Node& b) {
  return b.children == 0 ||
         (a.children != 0 && a.box.half.squaredNorm() > b.box.half.squaredNorm());
}

/// Goes down two trees, nearer boxes first, wherever they are not yet known to be far enough apart.
class Descent {
 public:
  using Node = PieceTree::Node;

  Descent(const Branches& a, const Branches& b, const Pose& a_in_b, double margin, double enough)
      : a_(a), b_(b), a_in_b_(a_in_b), margin_(margin), enough_(enough) {}

  double run() {
    const Convex box = a_.root().box.moved(a_in_b_);
    visit(a_.root(), box, b_.root(), shadow_gap(box, b_.root().box));
    return least_;
  }

 private:
  /// `box` is a's in b's frame, and `apart` its shadow gap from b's.
  void visit(const Node& a, const Convex& box, const Node& b, double apart) {
    if (least_ < 0) return;
    if (apart - margin_ > enough_) {
      least_ = std::min(least_, apart - margin_);
    } else if (a.children == 0 && b.children == 0) {
      visit_pieces(a, b);
    } else if (splits_first(a, b)) {
      const Node* next = a_.children(a);
      const std::array boxes{next[0].box.moved(a_in_b_), next[1].box.moved(a_in_b_)};
      const std::array gaps{shadow_gap(boxes[0], b.box), shadow_gap(boxes[1], b.box)};
      const std::size_t near = gaps[1] < gaps[0] ? 1 : 0;
      for (const std::size_t i : {near, 1 - near}) visit(next[i], boxes[i], b, gaps[i]);
    } else {
      const Node* next = b_.children(b);
      const std::array gaps{shadow_gap(box, next[0].box), shadow_gap(box, next[1].box)};
      const std::size_t near = gaps[1] < gaps[0] ? 1 : 0;
      for (const std::size_t i : {near, 1 - near}) visit(a, box, next[i], gaps[i]);
    }
  }

  void visit_pieces(const Node& a, const Node& b) {
    for (std::size_t first = a.first; first < a.last && least_ >= 0; ++first) {
      const Convex piece = a_.piece(first).moved(a_in_b_);
      for (std::size_t second = b.first; second < b.last && least_ >= 0; ++second) {
        const double gap = convex_gap(piece, b_.piece(second), margin_, enough_);
        least_ = std::min(least_, gap);
        // Many more pieces lie about as near, and finding the very nearest would not repay.
        if (gap < enough_) enough_ = 0.6 * gap;
      }
    }
  }

  const Branches& a_;
  const Branches& b_;
  const Pose& a_in_b_;
  double margin_;
  double enough_;
  double least_ = std::numeric_limits<double>::infinity();
};

}  // namespace

double shape_gap(const Shape& a, const Shape& b, const Pose& a_in_b, double margin, double enough) {
  return Descent(Branches(a), Branches(b), a_in_b, margin, enough).run();
}

bool stay_apart(const Shape& a, const Shape& b, const Sweep& sweep, double margin) {
  const Branches first(a);
  const Branches second(b);
  const auto room = [&](const Convex& one, const Convex& other) {
    return margin + std::min(sweep.travel(one), sweep.travel(other));
  };
  std::vector open{std::pair(&first.root(), &second.root())};
  while (!open.empty()) {
    const auto [x, y] = open.back();
    open.pop_back();
    const Convex x_box = x->box.moved(a.pose);
    const Convex y_box = y->box.moved(b.pose);
    if (shadow_gap(x_box, y_box) > room(x_box, y_box) || sweep.glides(x_box, y_box, margin)) {
      continue;
    }
    if (x->children != 0 || y->children != 0) {
      for (const int child : {0, 1}) {
        open.push_back(splits_first(*x, *y) ? std::pair(first.children(*x) + child, y)
                                            : std::pair(x, second.children(*y) + child));
      }
      continue;
    }
    for (std::size_t i = x->first; i < x->last; ++i) {
      for (std::size_t j = y->first; j < y->last; ++j) {
        const Convex one = first.piece(i).moved(a.pose);
        const Convex other = second.piece(j).moved(b.pose);
        if (sweep.glides(one, other, margin)) continue;
        if (convex_gap(one, other, room(one, other), 0) <= 0) return false;
      }
    }
  }
  return true;
}

double sphere_gap(const Sphere& sphere, const Shape& shape, double enough) {
  const Convex ball{Shape::Kind::sphere, Vector::Constant(sphere.radius), sphere.centre,
                    Rotation::Identity()};
  return Descent(Branches(ball), Branches(shape), Pose::Identity(), 0, enough).run();
}

}  // namespace arm
