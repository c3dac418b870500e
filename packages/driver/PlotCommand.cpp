#include <filesystem>

#include "driver/Commands.hpp"
#include "driver/Inputs.hpp"
#include "driver/Pictures.hpp"
#include "driver/Report.hpp"
#include "gallery/Gallery.hpp"
#include "io/Assembly.hpp"
#include "io/MatrixMarket.hpp"
#include "support/Communicator.hpp"
#include "support/Text.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {
namespace {

/// Gathers levels on rank 0, with all ids counted from 0.
class LevelDrawer {
 public:
  LevelDrawer(const PlotOptions& options, const TeuchosComm& comm)
      : comm_(networkOf(rawCommunicator(*comm))) {
    const Teuchos::ParameterList parameters = loadParameters(options.parameters, comm).loxos;
    if (!options.matrix.file.empty() && options.coordinates.empty()) {
      throw Error(
          "Loxos: to draw a matrix file, give --coordinates: a Matrix Market array with x and y for each "
          "row.");
    }
    const auto A = loadMatrix(options.matrix, comm);
    indexBase_ = A->getRowMap()->getIndexBase();
    const auto coordinates = options.coordinates.empty()
                                 ? galleryCoordinates(options.matrix.gallery, A->getRowMap())
                                 : readVectors(options.coordinates, A->getRowMap());
    if (coordinates->getNumVectors() < 2) {
      throw Error(concat("Loxos: ", options.coordinates, " has one column, but must have x and y."));
    }
    M_ = createPreconditioner(A, parameters);
    isStencil_ = options.kind == PlotOptions::Kind::Stencil;
    level_ = options.level.value_or(isStencil_ ? 1 : 0);
    requireDrawable();
    points_ = gatherPoints(coordinates);
  }

  std::string draw(const PlotOptions& options) {
    const std::string title =
        options.title.empty() ? concat(nameOf(options.matrix), ", level ", level_) : options.title;
    return isStencil_ ? stencil(title, options.row) : interpolation(title);
  }

 private:
  static Teuchos::RCP<MultiVector> galleryCoordinates(const GalleryChoice& choice,
                                                      const Teuchos::RCP<const Map>& map) {
    const GalleryProblem problem = galleryProblem(choice);
    auto coordinates = Teuchos::rcp(new MultiVector(map, 2));
    const auto values = coordinates->getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < localSize(*map); ++i) {
      const Position position = problem.positionOf(map->getGlobalElement(i));
      values(i, 0) = position[0];
      values(i, 1) = position[1];
    }
    return coordinates;
  }

  void requireDrawable() const {
    constexpr long long mostPoints = 300'000;
    const int numDrawable = M_->getNumLevels() - (isStencil_ ? 0 : 1);
    if (level_ < 0 || level_ >= numDrawable) {
      throw Error(concat("Loxos: level ", level_, " cannot be drawn: there are ", M_->getNumLevels(),
                         " levels, counted from 0, and the last has no interpolation."));
    }
    if (M_->getSummary().levels[level_].rows > mostPoints) {
      throw Error(concat("Loxos: level ", level_, " has over ", mostPoints, " points. Draw a coarser one."));
    }
  }

  /// Each rank keeps its part until the level is reached, so that only that level is ever gathered.
  std::vector<Point> gatherPoints(Teuchos::RCP<MultiVector> coordinates) {
    for (int level = 0; level < level_; ++level) {
      const std::vector<GlobalOrdinal> ids = M_->getCoarsePoints(level);
      const auto chosen = Teuchos::rcp(
          new Map(M_->getSummary().levels[level + 1].rows, ids.size(), 0, coordinates->getMap()->getComm()));
      MultiVector injected(chosen, 2);
      for (std::size_t c = 0; c < 2; ++c) {
        const auto from = coordinates->getData(c);
        std::transform(ids.begin(), ids.end(), injected.getDataNonConst(c).begin(),
                       [&](GlobalOrdinal id) { return from[coordinates->getMap()->getLocalElement(id)]; });
      }
      coordinates = Teuchos::rcp(new MultiVector(M_->getProlongator(level)->getDomainMap(), 2));
      coordinates->doImport(injected, Tpetra::Import<>(chosen, coordinates->getMap()), Tpetra::INSERT);
    }
    const auto values = coordinates->getLocalViewHost(Tpetra::Access::ReadOnly);
    std::vector<Point> points(values.extent(0));
    for (std::size_t i = 0; i < points.size(); ++i) {
      points[i] = {values(i, 0), values(i, 1)};
    }
    return gatherOnFirstRank(comm_, points);
  }

  /// Those of one row, or of all if `onlyRow` is negative.
  std::vector<MatrixEntry> gatherEntries(const CrsMatrix& M, long long onlyRow) {
    std::vector<MatrixEntry> entries;
    const Map& rows = *M.getRowMap();
    for (int i = 0; i < localSize(rows); ++i) {
      const long long row = rows.getGlobalElement(i) - rows.getIndexBase();
      for (const auto& [column, value] : onlyRow < 0 || row == onlyRow ? rowOf(M, i) : RowEntries()) {
        entries.push_back({row, column - M.getDomainMap()->getIndexBase(), value, false});
      }
    }
    return gatherOnFirstRank(comm_, entries);
  }

  std::string interpolation(const std::string& title) {
    std::vector<long long> owned;
    for (const GlobalOrdinal id : M_->getCoarsePoints(level_)) {
      owned.push_back(id - (level_ == 0 ? indexBase_ : 0));
    }
    const std::vector<long long> coarsePoints = gatherOnFirstRank(comm_, owned);
    std::vector<MatrixEntry> entries = gatherEntries(*M_->getProlongator(level_), -1);
    for (MatrixEntry& entry : entries) {
      entry.column = coarsePoints[entry.column];
    }
    return comm_.rank() == 0 ? drawInterpolation(title, points_, coarsePoints, entries) : "";
  }

  long long centralRow() {
    Point centre{0, 0};
    for (const Point point : points_) {
      centre = {centre.x + point.x / static_cast<double>(points_.size()),
                centre.y + point.y / static_cast<double>(points_.size())};
    }
    const auto distance = [&](Point p) { return std::hypot(p.x - centre.x, p.y - centre.y); };
    const auto nearest = std::min_element(points_.begin(), points_.end(),
                                          [&](Point a, Point b) { return distance(a) < distance(b); });
    return static_cast<long long>(comm_.max(static_cast<double>(nearest - points_.begin())));
  }

  std::string stencil(const std::string& title, std::optional<long long> row) {
    const long long numRows = M_->getSummary().levels[level_].rows;
    if (row && (*row < 1 || *row > numRows)) {
      throw Error(
          concat("Loxos: the row is ", *row, ", but level ", level_, " has rows 1 to ", numRows, '.'));
    }
    const std::vector<MatrixEntry> entries =
        gatherEntries(*M_->getLevelMatrix(level_), row ? *row - 1 : centralRow());
    return comm_.rank() == 0 ? drawStencil(title, points_, entries) : "";
  }

  Communicator comm_;
  Teuchos::RCP<DefaultPreconditioner> M_;
  long long indexBase_ = 0;
  bool isStencil_ = false;
  int level_ = 0;
  std::vector<Point> points_;
};

std::string historyPicture(const PlotOptions& options, const TeuchosComm& teuchosComm) {
  Communicator comm(networkOf(rawCommunicator(*teuchosComm)));
  std::vector<LabelledHistory> histories;
  onFirstRank(comm, [&] {
    for (const std::string& path : options.reports) {
      histories.push_back({std::filesystem::path(path).stem().string(), historyInReport(path)});
    }
  });
  return drawHistories(options.title.empty() ? "Relative residual" : options.title, histories);
}

}  // namespace

ExitStatus runCommand(const PlotOptions& options, const TeuchosComm& comm, std::ostream& out) {
  OutputFile file(options.output, rawCommunicator(*comm));
  file.commit(options.kind == PlotOptions::Kind::History ? historyPicture(options, comm)
                                                         : LevelDrawer(options, comm).draw(options));
  out << "Wrote " << printable(options.output) << '\n';
  return success;
}

}  // namespace Loxos::Tools
