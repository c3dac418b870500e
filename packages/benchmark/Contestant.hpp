#pragma once

#include <memory>
#include <optional>

#include "driver/Krylov.hpp"

namespace Loxos::Tools {

constexpr double benchmarkTolerance = 1e-8;
constexpr int benchmarkIterations = 500;
constexpr int benchmarkRestart = 50;

/// What a peer's expert would tell it.
struct Hints {
  bool isSymmetric = true;
  int numEquations = 1;
  Teuchos::RCP<MultiVector> rigidBodyModes{};
};

/// A preconditioner under conjugate gradients, or under GMRES if the matrix is not symmetric. Only setUp()
/// and solve() are timed.
class Contestant {
 public:
  Contestant() = default;
  virtual ~Contestant() = default;
  Contestant(const Contestant&) = delete;
  Contestant& operator=(const Contestant&) = delete;

  /// Comes before load().
  void tell(Hints hints) { hints_ = std::move(hints); }

  /// Takes the system into the solver's own format.
  virtual void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) = 0;
  virtual void setUp() = 0;
  /// From zero. Returns the iterations.
  virtual int solve() = 0;
  virtual const MultiVector& solution() = 0;
  virtual double operatorComplexity() const = 0;

 protected:
  const Hints& hints() const { return hints_; }

 private:
  Hints hints_;
};

/// One that runs under a Belos solver.
class BelosContestant : public Contestant {
 public:
  explicit BelosContestant(KrylovMethod ifSymmetric = KrylovMethod::CG,
                           KrylovMethod otherwise = KrylovMethod::Gmres)
      : symmetricMethod_(ifSymmetric), nonsymmetricMethod_(otherwise) {}

  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override;
  int solve() override;
  const MultiVector& solution() override { return *x_; }

 protected:
  const Teuchos::RCP<CrsMatrix>& matrix() const { return A_; }
  const MultiVector& rightHandSide() const { return *b_; }
  MultiVector& iterate() { return *x_; }
  virtual Teuchos::RCP<const Operator> preconditioner() const = 0;

 private:
  KrylovMethod symmetricMethod_;
  KrylovMethod nonsymmetricMethod_;
  Teuchos::RCP<CrsMatrix> A_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

/// Under Belos if a method is given, and otherwise under its own.
std::unique_ptr<Contestant> makeLoxos(const Teuchos::ParameterList& parameters,
                                      std::optional<KrylovMethod> method);
std::unique_ptr<Contestant> makeHypre(const std::string& setting);
std::unique_ptr<Contestant> makeMueLu(const std::string& setting);
std::unique_ptr<Contestant> makeCholmod(const std::string& setting);
std::unique_ptr<Contestant> makeMumps(const std::string& setting);
std::unique_ptr<Contestant> makeSingleMumps(const std::string& setting);

}  // namespace Loxos::Tools
