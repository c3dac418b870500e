#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "Loxos.hpp"
#include "compat/Trilinos.hpp"
#include "driver/Krylov.hpp"
#include "gallery/Gallery.hpp"
#include "io/Assembly.hpp"
#include "io/Collective.hpp"

// Suites named Serial* run on one rank. The others run on several, where an ASSERT that only some
// ranks fail would hang the rest, so they use EXPECT.
namespace Loxos::Testing {

using namespace Details;
using Teuchos::ParameterList;
using Teuchos::RCP;

TeuchosComm world();
TeuchosComm self();
double sumOverRanks(double value);

/// The calls of operator new, which every View's allocation includes.
long long allocationsSoFar();

/// From assignments such as "max levels=2".
ParameterList with(std::initializer_list<const char*> assignments);

RCP<CrsMatrix> model(const std::string& name, long long size, const TeuchosComm& comm = world());

using RowFiller = std::function<void(long long, RowEntries&)>;

RCP<CrsMatrix> matrixOf(long long numRows, const RowFiller& fillRow, const TeuchosComm& comm = world());

/// A gallery problem after `change` has seen each row.
RCP<CrsMatrix> alteredModel(const GalleryChoice& choice, const RowFiller& change);

/// Makes the row sum to zero.
void makeNeumann(long long id, RowEntries& row);

/// With the Krylov method that suits the cycle, to a true residual of 1e-8. A null b is A D^-1 times noise.
KrylovResult solve(const RCP<CrsMatrix>& A, const RCP<DefaultPreconditioner>& M,
                   RCP<MultiVector> b = Teuchos::null);

/// The same; not converging counts as 1000 iterations.
int iterationsFor(const RCP<CrsMatrix>& A, const ParameterList& parameters = {});

RCP<MultiVector> applied(const Operator& M, const MultiVector& x);
double innerProduct(const MultiVector& x, const MultiVector& y);
/// Over the norm of y, in the worst column.
double relativeDifference(const MultiVector& x, const MultiVector& y);

/// Rounding alone leaves an asymmetry of up to 1e-16 times the condition number.
void expectSymmetricPositive(const Operator& M, double conditionNumber = 1e6);

/// The call must throw Loxos::Error, with all of the phrases in its message.
void expectError(const std::function<void()>& call, std::initializer_list<std::string> phrases);
void expectPhrases(const std::string& text, std::initializer_list<std::string> phrases);

/// A folder that all ranks see, removed at the end.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string path(const std::string& name) const { return folder_ + '/' + name; }
  /// Returns the path.
  std::string write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;
  int numFiles() const;

 private:
  std::string folder_;
};

std::string contentOf(const std::string& path);

/// ASCII text as Windows saves it.
std::string asUtf16(const std::string& text, bool isBigEndian);
std::string replaced(std::string text, const std::string& from, const std::string& to);

}  // namespace Loxos::Testing
