#include "core/visibility/list_priority/depth_order.hpp"

#include <utility>

#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/list_priority/depth_conflicts.hpp"
#include "core/visibility/list_priority/split_convex.hpp"

namespace scancast {
namespace {

/// A polygon of the list, or a part that was split from one.
struct Piece {
  enum class State : uint8_t { Waiting, Marked, Split, Done };

  DepthExtents extents;
  State state = State::Waiting;
  uint32_t lastGathering = 0;
  uint32_t firstHalf = 0;  ///< Once it is split. The other follows.
  uint32_t firstPoint = 0, pointCount = 0;
  const ScreenPolygon* source = nullptr;
};

/// The sorted list, filed by the cells of a grid over the screen, so that a polygon is tested only against those near.
class PieceGrid {
 public:
  struct Cell {
    std::vector<uint32_t> pieces;  ///< Far to near.
    uint32_t done = 0;             ///< So many of the first need no more tests.
  };

  void file(const std::vector<Piece>& pieces) {
    for (const Piece& piece : pieces) size_ = glm::max(size_, dvec2(piece.extents.high));
    // Large polygons lie in many cells. Coarsen the grid until they do not fill memory.
    side_ = std::clamp(static_cast<int>(std::sqrt(pieces.size())), 1, 512);
    while (entryCount(pieces) > 16 * pieces.size()) side_ = side_ * 3 / 4;
    cells_.resize(size_t{1} * side_ * side_);
    for (uint32_t index = 0; index < pieces.size(); ++index) {
      forEachCell(pieces[index].extents, [index](Cell& cell) { cell.pieces.push_back(index); });
    }
  }

  template <class Visit>
  void forEachCell(const DepthExtents& extents, Visit visit) {
    const Rect cells = cellsUnder(extents);
    for (int y = cells.top; y < cells.bottom; ++y) {
      for (int x = cells.left; x < cells.right; ++x) visit(cells_[y * side_ + x]);
    }
  }

 private:
  Rect cellsUnder(const DepthExtents& extents) const {
    const auto cell = [this](const dvec2& point) {
      return glm::ivec2(glm::clamp(point / size_ * double(side_), 0.0, side_ - 1.0));
    };
    const glm::ivec2 low = cell(extents.low), high = cell(extents.high);
    return {low.x, low.y, high.x + 1, high.y + 1};
  }

  size_t entryCount(const std::vector<Piece>& pieces) const {
    size_t count = 0;
    for (const Piece& piece : pieces) {
      const Rect cells = cellsUnder(piece.extents);
      count += size_t{1} * cells.width() * cells.height();
    }
    return count;
  }

  dvec2 size_{1};
  int side_ = 1;
  std::vector<Cell> cells_;
};

class DepthSorter {
 public:
  DepthSorter(const ScreenPolygons& polygons, int coplanarSteps, Budget& steps) : tests_(coplanarSteps), steps_(steps) {
    for (const ScreenPolygon& polygon : polygons) {
      ring_.assign(polygons.points(polygon).begin(), polygons.points(polygon).end());
      if (doubleArea(ring_) < 0) std::ranges::reverse(ring_);
      addPiece(polygon);
    }
    std::erase_if(pieces_, [](const Piece& piece) { return piece.state == Piece::State::Done; });
    // Sort by the farthest vertex.
    std::ranges::sort(pieces_, {}, [](const Piece& piece) { return piece.extents.low.z; });
    grid_.file(pieces_);
  }

  ScreenPolygons run() {
    // Below all moves, `candidates_` holds the list itself, with the farthest polygon last.
    for (auto index = static_cast<uint32_t>(pieces_.size()); index > 0; --index) candidates_.push_back(index - 1);
    while (!candidates_.empty() || !moves_.empty()) {
      steps_.spend(1);
      if (!moves_.empty() && candidates_.size() == moves_.back().firstCandidate) {
        paintHead();
      } else {
        examine(candidates_.back());
      }
    }
    return std::move(painted_);
  }

 private:
  /// A marked piece that was moved to the head of the list because the one before it in `moves_` obscures it.
  struct Move {
    uint32_t piece;
    size_t firstCandidate;  ///< From here on `candidates_` holds what it has yet to be tested against.
    double lead;
  };

  DepthPolygon polygon(uint32_t index) const {
    const Piece& piece = pieces_[index];
    return {{points_.data() + piece.firstPoint, piece.pointCount}, piece.source->plane, piece.source->surface};
  }

  /// Makes a piece of `ring_`, without edges too short to have a direction. One without area is done at once.
  void addPiece(const ScreenPolygon& source) {
    pieceCount_.spend(1);
    steps_.spend(16 * ring_.size());
    Piece& piece = pieces_.emplace_back(Piece{.extents = {dvec3(INFINITY), dvec3(-INFINITY)},
                                              .firstPoint = static_cast<uint32_t>(points_.size()),
                                              .source = &source});
    for (size_t index = 0; index < ring_.size(); ++index) {
      const dvec2 &point = ring_[index], edge = glm::abs(point - ring_[(index + 1) % ring_.size()]);
      if (edge.x + edge.y < 1e-7) continue;
      points_.push_back(point);
      ++piece.pointCount;
      piece.extents.low = glm::min(piece.extents.low, dvec3(point, source.plane.at(point)));
      piece.extents.high = glm::max(piece.extents.high, dvec3(point, source.plane.at(point)));
    }
    if (doubleArea(std::span(points_).subspan(piece.firstPoint)) < 1e-9) piece.state = Piece::State::Done;
  }

  /// Resolves the conflict, if there is one, between the head of the list and its last candidate.
  void examine(uint32_t q) {
    const Piece& piece = pieces_[q];
    if (piece.state == Piece::State::Done ||
        (!moves_.empty() && !tests_.extentsOverlap(pieces_[moves_.back().piece].extents, piece.extents))) {
      return candidates_.pop_back();
    }
    if (piece.state == Piece::State::Split) {
      candidates_.pop_back();
      if (isDone(q)) return;
      candidates_.insert(candidates_.end(), {piece.firstHalf, piece.firstHalf + 1});
      return;
    }
    if (moves_.empty()) return moveToHead(q, 0);

    const uint32_t p = moves_.back().piece;
    steps_.spend(2 * uint64_t{pieces_[p].pointCount} * piece.pointCount);
    const Conflict conflict = tests_.test(polygon(p), polygon(q));
    if (conflict.kind == Conflict::Kind::None) return candidates_.pop_back();
    if (conflict.kind == Conflict::Kind::Pierces) {
      // A floor cut by the plane of each small thing that stands in it would fall into a great many slivers.
      const bool pIsSmaller = doubleArea(polygon(p).points) < doubleArea(polygon(q).points);
      return split(pIsSmaller ? p : q, polygon(pIsSmaller ? q : p).plane);
    }
    piece.state == Piece::State::Marked ? breakCycle(q, conflict.lead) : moveToHead(q, conflict.lead);
  }

  /// Whether a piece is painted. One that was split is, once its halves are known to be.
  bool isDone(uint32_t index) {
    Piece& piece = pieces_[index];
    if (piece.state == Piece::State::Split && pieces_[piece.firstHalf].state == Piece::State::Done &&
        pieces_[piece.firstHalf + 1].state == Piece::State::Done) {
      piece.state = Piece::State::Done;
    }
    return piece.state == Piece::State::Done;
  }

  /// Marks a piece and gathers those that conflict with it in depth and fail tests 1 and 2.
  void moveToHead(uint32_t p, double lead) {
    pieces_[p].state = Piece::State::Marked;
    moves_.push_back({p, candidates_.size(), lead});
    ++gathering_;
    const DepthExtents& extents = pieces_[p].extents;
    grid_.forEachCell(extents, [&](PieceGrid::Cell& cell) {
      while (cell.done < cell.pieces.size() && isDone(cell.pieces[cell.done])) ++cell.done;
      size_t place = cell.done;
      for (; place < cell.pieces.size(); ++place) {
        Piece& piece = pieces_[cell.pieces[place]];
        if (tests_.liesBehind(extents, piece.extents.low.z)) break;
        if (piece.state == Piece::State::Done || std::exchange(piece.lastGathering, gathering_) == gathering_) continue;
        if (tests_.extentsOverlap(extents, piece.extents)) candidates_.push_back(cell.pieces[place]);
      }
      steps_.spend(1 + place - cell.done);
    });
  }

  void paintHead() {
    const DepthPolygon head = polygon(moves_.back().piece);
    painted_.add(head.points, {}, head.plane, head.surface);
    pieces_[moves_.back().piece].state = Piece::State::Done;
    moves_.pop_back();
  }

  /// Takes back the move of a marked piece, and all that came after it.
  void unmark(uint32_t index) {
    for (; pieces_[index].state == Piece::State::Marked; moves_.pop_back()) {
      pieces_[moves_.back().piece].state = Piece::State::Waiting;
      candidates_.resize(moves_.back().firstCandidate);
    }
  }

  void split(uint32_t index, NearnessPlane by) {
    unmark(index);
    pieces_[index].state = Piece::State::Split;
    pieces_[index].firstHalf = static_cast<uint32_t>(pieces_.size());
    const ScreenPolygon& source = *pieces_[index].source;
    for (const double way : {1, -1}) {
      const auto side = [&](const dvec2& point) { return way * (source.plane.at(point) - by.at(point)); };
      ring_.clear();
      keepPositivePart(polygon(index).points, side, 0, ring_);
      addPiece(source);
    }
  }

  /// The head obscures Q, which is marked. The cycle leads from behind Q's plane to in front of it, so one of its
  /// polygons lies on both sides, and is split. If none does, two of them are in one plane but for rounding, and their
  /// order is given up.
  void breakCycle(uint32_t q, double lead) {
    const NearnessPlane plane = polygon(q).plane;
    uint32_t weakest = q;
    for (auto move = moves_.rbegin(); move->piece != q; ++move) {
      steps_.spend(pieces_[move->piece].pointCount);
      if (tests_.straddles(polygon(move->piece), plane)) return split(move->piece, plane);
      if (move->lead < lead) weakest = move->piece;
      lead = std::min(lead, move->lead);
    }
    if (weakest != q) unmark(weakest);
    candidates_.pop_back();
  }

  ConflictTests tests_;
  Budget& steps_;
  Budget pieceCount_{"depthsort", 1000000, "pieces of polygons"};
  std::vector<Piece> pieces_;
  std::vector<dvec2> points_, ring_;
  PieceGrid grid_;
  std::vector<Move> moves_;
  std::vector<uint32_t> candidates_;
  uint32_t gathering_ = 0;
  ScreenPolygons painted_;
};

}  // namespace

ScreenPolygons sortByDepth(const ScreenPolygons& convex, int coplanarSteps, Budget& steps) {
  return DepthSorter(convex, coplanarSteps, steps).run();
}

}  // namespace scancast
