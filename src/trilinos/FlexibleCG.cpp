#include <BelosOutputManager.hpp>
#include <Teuchos_StandardParameterEntryValidators.hpp>

#include "solve/Loxos_Details_FlexibleCG.hpp"
#include "trilinos/ColumnIterates.hpp"
#include "trilinos/PenaltyRows.hpp"

namespace Loxos::Details {
namespace {

class FlexibleCGSolve {
 public:
  FlexibleCGSolve(ColumnAlgebra& algebra, const Teuchos::ParameterList& parameters)
      : algebra_(algebra),
        parameters_(parameters),
        criterion_(
            Criterion::onResidualAlone(Teuchos::getDoubleParameter(parameters, "Convergence Tolerance"))),
        output_(parameters.get<int>("Verbosity"),
                parameters.get<Teuchos::RCP<std::ostream>>("Output Stream")) {}

  FlexibleCGResult run() {
    const int count = algebra_.numColumns();
    result_.histories.resize(count);
    const bool liftsPenaltyRows = mayHavePenaltyRows(algebra_);
    for (int first = 0; first < count; first += blockWidth) {
      const ColumnSpace space(algebra_, min(blockWidth, count - first));
      const auto b = algebra_.copyOf(Given::RightHandSide, first, space.width());
      const auto guess = algebra_.copyOf(Given::Guess, first, space.width());
      const auto shift = liftsPenaltyRows ? liftPenaltyRows(space, b, guess) : nullptr;
      const auto x = solveBlock(space, first, b, guess);
      if (shift) {
        space.combine(allColumns(1), shift, allColumns(1), x);
      }
      algebra_.setSolution(first, x);
    }
    result_.hasConverged = result_.residual <= criterion_.tolerance();
    return result_;
  }

 private:
  using Given = ColumnAlgebra::Given;
  using Vector = ColumnSpace::Vector;

  Vector solveBlock(const ColumnSpace& space, int first, const Vector& b, const Vector& guess) {
    ColumnIterates iterates(space, b, guess, parameters_.get<int>("Num Blocks"));
    iterates.setScales(residualScales(space, first, iterates));
    const auto observer = [&](int iteration, const ByColumn& residuals, const ColumnFlags& isActive) {
      std::vector<double> ofActive;
      for (int c = 0; c < space.width(); ++c) {
        if (isActive[c] || iteration == 0) {
          result_.histories[first + c].push_back(ofActive.emplace_back(residuals[c]));
        }
      }
      result_.iterations = max(result_.iterations, iteration);
      printProgress(iteration, ofActive);
      return false;
    };
    int column = first;
    for (const ColumnOutcome& outcome :
         refine(iterates, {criterion_, parameters_.get<int>("Maximum Iterations"), observer})) {
      record(outcome, result_.histories[column++]);
    }
    return iterates.takeSolution();
  }

  ByColumn residualScales(const ColumnSpace& space, int first, const ColumnIterates& iterates) const {
    const auto& kind = parameters_.get<std::string>("Implicit Residual Scaling");
    if (kind == "None") {
      return allColumns(1);
    }
    if (kind == "Norm of RHS" || kind == "Norm of Right-Hand Side") {
      return iterates.normsOfRightHandSide();
    }
    const Vector preconditioned = kind.find("Preconditioned") != std::string::npos
                                      ? algebra_.copyOf(Given::PreconditionedResidual, first, space.width())
                                      : nullptr;
    return preconditioned ? space.safeNorm(preconditioned) : iterates.normsOfFirstResidual();
  }

  void record(const ColumnOutcome& outcome, std::vector<double>& history) {
    const double residual = history.back() = outcome.best.residual;
    result_.residual =
        std::isnan(result_.residual) || residual <= result_.residual ? result_.residual : residual;
    const bool isAtRounding = outcome.hasDrifted || criterion_.isAtRoundingLevel(outcome.best);
    result_.hasLostAccuracy =
        result_.hasLostAccuracy || (isAtRounding && !criterion_.meetsTolerance(outcome.best));
    output_.stream(Belos::FinalSummary)
        << "Flexible CG: residual " << residual << " after " << history.size() - 1 << " iterations\n";
  }

  void printProgress(int iteration, std::vector<double> residuals) {
    const int frequency = parameters_.get<int>("Output Frequency");
    if (frequency < 1 || iteration == 0 || iteration % frequency != 0) {
      return;
    }
    if (parameters_.get<bool>("Show Maximum Residual Norm Only")) {
      residuals = {*std::max_element(residuals.begin(), residuals.end())};
    }
    for (const double residual : residuals) {
      output_.stream(Belos::StatusTestDetails) << "Iter " << iteration << ": " << residual << '\n';
    }
  }

  ColumnAlgebra& algebra_;
  const Teuchos::ParameterList& parameters_;
  Criterion criterion_;
  Belos::OutputManager<double> output_;
  FlexibleCGResult result_;
};

}  // namespace

FlexibleCGResult solveByFlexibleCG(ColumnAlgebra& algebra, const Teuchos::ParameterList& parameters) {
  return FlexibleCGSolve(algebra, parameters).run();
}

}  // namespace Loxos::Details
