#pragma once

#include "c/KokkosUse.hpp"
#include "c/UserRows.hpp"
#include "solver/Solver.hpp"
#include "solver/parameters/Parameters.hpp"

namespace Loxos::Details {

/// What stands behind a loxos_solver. loxos.h describes the calls, which throw Loxos::Error here.
class Session {
 public:
  explicit Session(MPI_Comm comm) : comm_(std::make_shared<Communicator>(comm)) {}

  void setParameter(const std::string& name, const std::string& value);

  struct ParameterText {
    std::string name;
    std::string value;
    std::string meaning;
  };
  /// Null if there is no such parameter.
  const ParameterText* describeParameter(int index);

  template <class Index>
  void setMatrix(Index numRows, const Index* offsets, const Index* columns, const double* values) {
    comm_->guard([&] { adopt(UserRows(comm_, numRows, offsets, columns, values)); });
  }
  void setNearNullVectors(Columns<const double> vectors);
  void setUp();
  void updateValues(const double* values);
  void apply(Columns<const double> x, Columns<double> y, bool transposes);
  SolveResult solve(Columns<const double> b, Columns<double> x, const KrylovOptions& options);

  double summaryValue(const std::string& name) const;
  const std::string& summaryText() const;

 private:
  void adopt(const UserRows& rows);
  void requireMatrix() const;
  void requireSetup() const;
  template <class T>
  bool isValid(Columns<T> vectors) const;

  KokkosUse kokkos_;  ///< first, so that it outlives all arrays
  Comm comm_;
  Assignments assignments_;
  std::optional<UserRows> rows_;
  std::vector<Array<double>> nearNullVectors_;
  Solver solver_;
  std::string table_;
  ParameterText described_;
};

}  // namespace Loxos::Details
