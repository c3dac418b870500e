#include "driver/Report.hpp"

#include <nlohmann/json.hpp>

#include "Loxos_Version.hpp"
#include "io/TextReader.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

using Json = nlohmann::ordered_json;

Json trafficAsJson(const Traffic& traffic) {
  return {{"messages", traffic.messages}, {"bytes", traffic.bytes}, {"reductions", traffic.reductions}};
}

}  // namespace

std::string reportAsJson(const SolveRecord& record) {
  const Summary& summary = record.summary;
  Json levels = Json::array();
  for (const LevelSummary& level : summary.levels) {
    levels.push_back({{"rows", level.rows},
                      {"nonzeros", level.nonzeros},
                      {"ranks", level.ranks},
                      {"visits", level.visits},
                      {"cr_rate", level.compatibleRelaxationRate},
                      {"coarsening", level.coarsening.empty() ? Json() : Json(level.coarsening)},
                      {"setup", trafficAsJson(level.setup)},
                      {"cycle", trafficAsJson(level.cycle)}});
  }
  const Json report{
      {"format", 1},
      {"version", LOXOS_VERSION_STRING},
      {"matrix", record.matrix},
      {"ranks", record.ranks},
      {"krylov", nameOf(record.plan.method)},
      {"tolerance", record.plan.tolerance},
      {"converged", record.result.converged},
      {"limited_by_rounding", record.result.limitedByRounding},
      {"iterations", record.result.iterations},
      {"relative_residual", record.result.relativeResidual},
      {"scaled_residual", record.result.scaledResidual},
      {"estimated_error", record.result.estimatedError},
      {"strategy", summary.strategy},
      {"setup_seconds", record.setupSeconds},
      {"solve_seconds", record.solveSeconds},
      {"grid_complexity", summary.gridComplexity},
      {"operator_complexity", summary.operatorComplexity},
      {"bootstrap_cycles", summary.bootstrapCycles},
      {"measured_rate", summary.measuredRate},
      {"predicted_iterations", summary.predictedIterations},
      {"prediction_is_lower_bound", summary.isPredictionLowerBound},
      {"factor_entries", summary.factorEntries},
      {"factor_precision", summary.factorPrecision.empty() ? Json() : Json(summary.factorPrecision)},
      {"peak_bytes", summary.peakBytes},
      {"enriched", summary.isEnriched},
      {"symmetric_matrix", summary.isMatrixSymmetric},
      {"null_vectors", summary.nullVectors},
      {"levels", levels},
      {"residual_history", record.result.history}};
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::vector<double> historyInReport(const std::string& path) {
  TextReader reader(openFile(path));
  std::string text;
  while (const auto line = reader.nextLine()) {
    text.append(*line).append("\n");
  }
  try {
    std::vector<double> history;
    const Json report = Json::parse(text);
    for (const Json& value : report.at("residual_history")) {
      history.push_back(value.is_null() ? NAN : value.get<double>());
    }
    return history;
  } catch (const Json::exception& error) {
    const std::string cause = error.what();
    throw Error(
        concat("Loxos: ", path, " is not a report of loxos solve:", cause.substr(cause.find(']') + 1), '.'));
  }
}

}  // namespace Loxos::Tools
