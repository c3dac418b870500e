#include "c/Session.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "Loxos_Error.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "cycle/smoothers/BuiltIn.hpp"
#include "loxos.h"
#include "solver/Statistics.hpp"

namespace Loxos::Details {
namespace {

constexpr const char* badVectors =
    "Loxos: the vectors must not be null, and their length or stride must be at least the rank's rows.";

/// Without the sublist, which only an Ifpack2 smoother reads.
std::vector<Session::ParameterText> parameterTexts(const Assignments& assignments) {
  std::vector<Session::ParameterText> texts;
  for (const Parameter& parameter : listParameters(assignments)) {
    const auto add = [&](const auto& value) {
      if constexpr (!std::is_same_v<decltype(value), const Sublist&>) {
        texts.push_back({parameter.name, concat(std::boolalpha, value), parameter.meaning});
      }
    };
    std::visit(add, parameter.value);
  }
  return texts;
}

}  // namespace

void Session::setParameter(const std::string& name, const std::string& value) {
  Assignments next{{name, UntypedText{value}, concat('"', value, '"')}};
  std::copy_if(assignments_.begin(), assignments_.end(), std::back_inserter(next),
               [&](const Assignment& earlier) { return earlier.name != name; });
  builtInSmoother(readSettings(next).smoother);  // both throw for a bad value
  assignments_ = next;
}

const Session::ParameterText* Session::describeParameter(int index) {
  const std::vector<ParameterText> texts = parameterTexts(assignments_);
  return index >= 0 && index < static_cast<int>(texts.size()) ? &(described_ = texts[index]) : nullptr;
}

void Session::setIndexBase(int base) {
  if (base != 0 && base != 1) {
    throw Error(concat("Loxos: the index base is ", base, ", but must be 0 or 1."));
  }
  indexBase_ = base;
}

void Session::adopt(const UserRows& rows) {
  solver_.releaseMatrix();
  if (rows_ && !(rows_->partition() == rows.partition())) {
    solver_.clear();
    nearNullVectors_.clear();
  }
  rows_ = rows;
}

template <class T>
bool Session::isValid(Columns<T> vectors) const {
  const int numRows = rows_->partition().numOwned();
  return vectors.count == 0 || numRows == 0 ||
         (vectors.data != nullptr && (vectors.count == 1 || vectors.stride >= numRows));
}

void Session::setNearNullVectors(Columns<const double> vectors) {
  requireMatrix();
  const bool isAgreed = comm_->max(vectors.count) == vectors.count && vectors.count >= 0;
  comm_->raiseIfAny(
      isAgreed ? ""
               : "Loxos: the number of near-null vectors must be the same on all ranks, and not negative.");
  comm_->raiseIfAny(isValid(vectors) ? "" : badVectors);
  const Partition& partition = rows_->partition();
  std::vector<Array<double>> copies;
  for (int c = 0; c < vectors.count; ++c) {
    const auto copy = tabulate<double>("Loxos::userVector", partition.numOwned(),
                                       [&](int i) { return vectors.data[c * vectors.stride + i]; });
    const int bad =
        findFirst("Loxos::checkUserVector", length(copy), [&](int i) { return !std::isfinite(copy(i)); });
    comm_->raiseIfAny(bad < 0
                          ? ""
                          : concat("Loxos: near-null vector ", c, " holds NaN or Inf in global row ",
                                   rows_->base() + partition.first() + bad, ". Check how it is computed."));
    copies.push_back(copy);
  }
  nearNullVectors_ = copies;
}

void Session::setUp() {
  requireMatrix();
  const Stage stage("compute");
  const Settings settings = readSettings(assignments_);
  solver_.releaseMatrix();
  requireSameOnAllRanks(*comm_, settings, "", nearNullVectors_.size());
  // The rows change only with the next setup, so one copy on the device serves all solves until then.
  const auto onDevice = [this, copy = std::optional<PlacedMatrix>()](const KernelSettings& kernels) mutable {
    return copy ? *copy : copy.emplace(rows_->view().A, kernels);
  };
  solver_.setUp(
      {{rows_->partition(), [this] { return rows_->view(); }, nearNullVectors_, {}, onDevice}, settings, {}});
  table_ = tableOf(solver_.summary());
  if (settings.verbosity != Verbosity::None && comm_->rank() == 0) {
    std::string text;
    if (settings.verbosity == Verbosity::High) {
      for (const ParameterText& parameter : parameterTexts(assignments_)) {
        text += concat("  ", parameter.name, " = ", parameter.value, '\n');
      }
    }
    // Under RTLD_DEEPBIND, as in the Python package, std::cout may be a copy that nobody has constructed.
    static_cast<void>(std::fputs((text + table_).c_str(), stdout));
    static_cast<void>(std::fflush(stdout));
  }
}

void Session::updateValues(const double* values) {
  requireMatrix();
  rows_->setValues(values);
  setUp();
}

void Session::apply(Columns<const double> x, Columns<double> y, bool transposes) {
  requireSetup();
  if (transposes && !solver_.hasTranspose()) {
    throw Error(noTranspose);
  }
  const Stage stage("apply");
  if (x.count < 0) {
    throw Error(concat("Loxos: the number of vectors is ", x.count, ", but must not be negative."));
  }
  if (isValid(x) && isValid(y)) {
    solver_.apply(1, x, 0, y, transposes);
    return;
  }
  const auto nothing = zeros<double>("Loxos::apply::nothing", rows_->partition().numOwned());
  solver_.apply(0, {nothing.data(), 0, x.count}, 0, {nothing.data(), 0, x.count}, transposes);
  throw Error(badVectors);
}

void Session::applyOnDevice(Columns<const double> x, Columns<double> y, bool transposes) {
  requireSetup();
  x.memory = y.memory = Memory::Device;
  Kokkos::fence();  // the program may have written x in a stream of its own
  apply(x, y, transposes);
  waitForKernels();
}

void Session::projectOntoRange(Columns<double> vectors) {
  requireSetup();
  comm_->raiseIfAny(vectors.count >= 0 && isValid(vectors) ? "" : badVectors);
  if (comm_->firstDisagreement({1.0 * vectors.count})) {
    throw Error("Loxos: the number of vectors must be the same on all ranks.");
  }
  solver_.projectOntoRange(vectors);
}

SolveResult Session::solve(Columns<const double> b, Columns<double> x, KrylovOptions options) {
  requireSetup();
  comm_->raiseIfAny(b.count >= 0 && isValid(b) && isValid(x) ? "" : badVectors);
  options.monitor = monitor_;
  return solver_.solve(b, x, options);
}

void Session::findSlowModes(Columns<double> modes, double* rates) {
  requireSetup();
  comm_->raiseIfAny(isValid(modes) ? "" : badVectors);
  const std::vector<SlowMode> found = solver_.inspection().slowModes(modes.count);
  for (int k = 0; k < modes.count; ++k) {
    std::copy_n(found[k].error.data(), found[k].error.size(), modes.part(k, 1).data);
    if (rates != nullptr) {
      rates[k] = found[k].rate;
    }
  }
}

loxos_level Session::level(int index) {
  requireSetup();
  const auto count = static_cast<int>(solver_.summary().levels.size());
  if (comm_->firstDisagreement({1.0 * index}) || index < 0 || index >= count) {
    throw Error(
        concat("Loxos: the level must be one of the ", count, " that exist, and the same on all ranks."));
  }
  comm_->guard([&] { level_ = LevelCopy(solver_.inspection(), index, rows_->base()); });
  return level_.view();
}

double Session::summaryValue(const std::string& name) const {
  requireSetup();
  const Summary& summary = solver_.summary();
  const std::pair<const char*, double> figures[] = {
      {"levels", summary.levels.size()},
      {"grid_complexity", summary.gridComplexity},
      {"operator_complexity", summary.operatorComplexity},
      {"bootstrap_cycles", summary.bootstrapCycles},
      {"measured_rate", summary.measuredRate},
      {"null_vectors", summary.nullVectors},
      {"predicted_iterations", summary.predictedIterations},
      {"factor_entries", summary.factorEntries},
      {"factor_precision",
       summary.factorPrecision.empty()
           ? 0
           : (summary.factorPrecision == "single" ? LOXOS_PRECISION_SINGLE : LOXOS_PRECISION_DOUBLE)},
      {"factor_age", summary.factorAge},
      {"peak_bytes", summary.peakBytes},
      {"is_symmetric", summary.isSymmetric},
      {"is_matrix_symmetric", summary.isMatrixSymmetric},
      {"is_linear", summary.isLinear},
      {"is_negative_definite", summary.isNegativeDefinite},
      {"reused_setup", summary.reusedSetup},
      {"prediction_is_lower_bound", summary.isPredictionLowerBound},
      {"strategy", summary.strategy == "direct"
                       ? LOXOS_STRATEGY_DIRECT
                       : (summary.isEnriched ? LOXOS_STRATEGY_RICH : LOXOS_STRATEGY_PLAIN)}};
  std::vector<std::string> names;
  for (const auto& [known, value] : figures) {
    if (name == known) {
      return value;
    }
    names.emplace_back(known);
  }
  throw Error(concat("Loxos: the summary has no \"", name, "\". Ask for ", quotedList(names), '.'));
}

const std::string& Session::summaryText() const {
  requireSetup();
  return table_;
}

void Session::requireMatrix() const {
  if (!rows_) {
    throw Error(
        "Loxos: there is no matrix yet. Call loxos_set_matrix_i32() or loxos_set_matrix_i64() first.");
  }
}

void Session::requireSetup() const {
  if (!solver_.isReady()) {
    throw Error("Loxos: there is no setup for the present matrix. Call loxos_setup() first.");
  }
}

}  // namespace Loxos::Details
