#pragma once

#include "c/KokkosUse.hpp"
#include "c/LevelCopy.hpp"
#include "c/UserRows.hpp"
#include "solver/Solver.hpp"
#include "solver/parameters/Parameters.hpp"

namespace Loxos::Details {

/// What stands behind a loxos_solver. loxos.h describes the calls, which throw Loxos::Error here.
class Session {
 public:
  using Monitor = decltype(KrylovOptions::monitor);

  explicit Session(std::unique_ptr<Network> network)
      : comm_(std::make_shared<Communicator>(std::move(network))) {}

  void setParameter(const std::string& name, const std::string& value);

  struct ParameterText {
    std::string name;
    std::string value;
    std::string meaning;
  };
  /// Null if there is no such parameter.
  const ParameterText* describeParameter(int index);

  void setIndexBase(int base);
  void setMonitor(Monitor monitor) { monitor_ = std::move(monitor); }

  template <class Index>
  void setMatrix(Index numRows, const Index* offsets, const Index* columns, const double* values) {
    if (!kokkos_) {
      kokkos_.emplace();
    }
    comm_->guard([&] { adopt(UserRows(comm_, indexBase_, numRows, offsets, columns, values)); });
  }
  void setNearNullVectors(Columns<const double> vectors);
  void setUp();
  void updateValues(const double* values);
  void apply(Columns<const double> x, Columns<double> y, bool transposes);
  void applyOnDevice(Columns<const double> x, Columns<double> y, bool transposes);
  void projectOntoRange(Columns<double> vectors);
  SolveResult solve(Columns<const double> b, Columns<double> x, KrylovOptions options);
  void findSlowModes(Columns<double> modes, double* rates);
  loxos_level level(int index);

  double summaryValue(const std::string& name) const;
  const std::string& summaryText() const;

 private:
  void adopt(const UserRows& rows);
  void requireMatrix() const;
  void requireSetup() const;
  template <class T>
  bool isValid(Columns<T> vectors) const;

  std::optional<KokkosUse> kokkos_;  ///< first, so that it outlives all arrays
  Comm comm_;
  Assignments assignments_;
  int indexBase_ = 0;
  Monitor monitor_;
  std::optional<UserRows> rows_;
  std::vector<Array<double>> nearNullVectors_;
  Solver solver_;
  std::string table_;
  ParameterText described_;
  LevelCopy level_;
};

}  // namespace Loxos::Details
