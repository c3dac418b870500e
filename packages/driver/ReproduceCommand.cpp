#include <iomanip>

#include "driver/Commands.hpp"
#include "driver/Inputs.hpp"
#include "driver/PaperExperiments.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

std::string decimals(double value, int digits) {
  return concat(std::fixed, std::setprecision(digits), value);
}

std::string beside(double ours, double published, int digits) {
  return concat(decimals(ours, digits), " (", decimals(published, digits), ')');
}

struct Comparison {
  double ours = 0;
  double published = 0;
  double worstExcess = -INFINITY;
  int count = 0;

  void add(double ourValue, double publishedValue) {
    ours += ourValue;
    published += publishedValue;
    worstExcess = std::max(worstExcess, ourValue - publishedValue);
    ++count;
  }
  double meanExcess() const { return (ours - published) / count; }
  std::string means() const { return beside(ours / count, published / count, 3); }
};

/// Prints Markdown tables with a line for each problem and a column for each size.
class Reproduction {
 public:
  Reproduction(const ReproduceOptions& options, const TeuchosComm& comm, std::ostream& out)
      : maxSize_(options.maxSize),
        overrides_(loadParameters({"", "", options.assignments}, comm).loxos),
        comm_(comm),
        out_(out) {}

  void twoGrid() {
    for (const int caliber : {1, 2}) {
      std::vector<TwoGridCell> cells = twoGridCells();
      cells.erase(std::remove_if(cells.begin(), cells.end(),
                                 [&](const auto& cell) { return cell.caliber != caliber; }),
                  cells.end());
      const auto [rate, fraction] = twoGridTable(concat("Two grids, caliber ", caliber), cells);
      if (caliber == 2) {
        judge("mean rate at most 0.05 over", rate.meanExcess(), 0.05);
        judge("mean coarse fraction within 0.05", std::fabs(fraction.meanExcess()), 0.05);
      }
    }
  }

  void isotropic() { twoGridTable("Two grids, isotropic, caliber 2", isotropicCells()); }

  void multilevel() {
    Comparison iterations;
    Comparison grid;
    Comparison complexity;
    table("Many levels", "iterations, levels, grid complexity, operator complexity", multilevelCells(),
          [&](const MultilevelFigures& ours, const MultilevelFigures& paper) {
            iterations.add(ours.iterations, paper.iterations);
            grid.add(ours.gridComplexity, paper.gridComplexity);
            complexity.add(ours.operatorComplexity, paper.operatorComplexity);
            return concat("**", beside(ours.iterations, paper.iterations, 0), "** ",
                          beside(ours.levels, paper.levels, 0), ' ',
                          beside(ours.gridComplexity, paper.gridComplexity, 1), ' ',
                          beside(ours.operatorComplexity, paper.operatorComplexity, 1));
          });
    out_ << "Means of " << iterations.count << " cells: iterations " << iterations.means()
         << ", grid complexity " << grid.means() << ", operator complexity " << complexity.means() << ".\n\n";
    judge("mean iterations at most 1 over", iterations.meanExcess(), 1);
    judge("no cell more than 2 iterations over", iterations.worstExcess, 2);
    judge("mean operator complexity at most 0.4 over", complexity.meanExcess(), 0.4);
  }

  bool metAllTargets() const { return metAllTargets_; }

 private:
  template <class Cell, class Describe>
  void table(const std::string& title, const char* legend, const std::vector<Cell>& cells,
             const Describe& describe) {
    std::string heading = "| | epsilon | angle |";
    std::string rule = "|---|---|---|";
    for (int size = 32; size <= maxSize_; size *= 2) {
      heading += concat(" N = ", size, " |");
      rule += "---|";
    }
    out_ << "\n## " << title << "\n\nEach cell: " << legend << ". The paper's figures are in brackets.\n\n"
         << heading << '\n'
         << rule << std::endl;
    std::string line;
    for (const Cell& cell : cells) {
      const PaperProblem& problem = cell.problem;
      if (problem.size <= maxSize_) {
        line += ' ' + describe(runCell(cell, overrides_, comm_), cell.published) + " |";
      }
      if (problem.size == maxSize_) {
        out_ << "| " << problem.discretization << " | " << problem.epsilon << " | " << problem.angle << " |"
             << std::exchange(line, "") << std::endl;
      }
    }
    out_ << '\n';
  }

  std::pair<Comparison, Comparison> twoGridTable(const std::string& title,
                                                 const std::vector<TwoGridCell>& cells) {
    Comparison rate;
    Comparison fraction;
    Comparison complexity;
    table(title, "rate, coarse fraction, operator complexity, CR rate", cells,
          [&](const TwoGridFigures& ours, const TwoGridFigures& paper) {
            rate.add(ours.rate, paper.rate);
            fraction.add(ours.coarseFraction, paper.coarseFraction);
            complexity.add(ours.operatorComplexity, paper.operatorComplexity);
            return concat("**", beside(ours.rate, paper.rate, 2), "** ",
                          beside(ours.coarseFraction, paper.coarseFraction, 2), ' ',
                          beside(ours.operatorComplexity, paper.operatorComplexity, 1), ' ',
                          decimals(ours.compatibleRelaxationRate, 2));
          });
    out_ << "Means of " << rate.count << " cells: rate " << rate.means() << ", coarse fraction "
         << fraction.means() << ", operator complexity " << complexity.means() << ".\n\n";
    return {rate, fraction};
  }

  void judge(const char* target, double value, double limit) {
    out_ << "- Target: " << target << ". Measured " << decimals(value, 3)
         << (value <= limit ? ": met.\n" : ": MISSED.\n");
    metAllTargets_ = metAllTargets_ && value <= limit;
  }

  int maxSize_;
  Teuchos::ParameterList overrides_;
  TeuchosComm comm_;
  std::ostream& out_;
  bool metAllTargets_ = true;
};

}  // namespace

ExitStatus runCommand(const ReproduceOptions& options, const TeuchosComm& comm, std::ostream& out) {
  Reproduction reproduction(options, comm, out);
  const auto wants = [&](const char* table) { return options.table == "all" || options.table == table; };
  if (wants("two-grid")) {
    reproduction.twoGrid();
  }
  if (wants("isotropic")) {
    reproduction.isotropic();
  }
  if (wants("multilevel")) {
    reproduction.multilevel();
  }
  return reproduction.metAllTargets() ? success : missedGoal;
}

}  // namespace Loxos::Tools
