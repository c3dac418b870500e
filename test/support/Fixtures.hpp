#pragma once

#include "Loxos.hpp"
#include "driver/Krylov.hpp"
#include "gallery/Gallery.hpp"
#include "io/Assembly.hpp"
#include "support/Checks.hpp"
#include "support/Communicator.hpp"

// For the tests of the Tpetra interface and of the programs. They see only public headers.
namespace Loxos::Testing {

using namespace Tools;
using Teuchos::ParameterList;
using Teuchos::RCP;

TeuchosComm world();
TeuchosComm self();

/// From assignments such as "max levels=2".
ParameterList with(std::initializer_list<const char*> assignments);

RCP<CrsMatrix> model(const std::string& name, long long size, const TeuchosComm& comm = world());

RCP<CrsMatrix> matrixOf(long long numRows, const RowFiller& fillRow, const TeuchosComm& comm = world());

/// A gallery problem after `change` has seen each row.
RCP<CrsMatrix> alteredModel(const GalleryChoice& choice, const RowFiller& change);

/// With the Krylov method that suits the cycle, to a true residual of 1e-8. A null b is A D^-1 times noise.
/// It throws NotConverged.
KrylovResult solve(const RCP<CrsMatrix>& A, const RCP<DefaultPreconditioner>& M,
                   const RCP<MultiVector>& b = Teuchos::null);

/// The same with any preconditioner and plan.
KrylovResult solve(const RCP<CrsMatrix>& A, const RCP<const Operator>& M, const MultiVector& b,
                   const KrylovPlan& plan);

int iterationsFor(const RCP<CrsMatrix>& A, const ParameterList& parameters = {});

RCP<MultiVector> applied(const Operator& M, const MultiVector& x);
double innerProduct(const MultiVector& x, const MultiVector& y);
/// Over the norm of y, in the worst column.
double relativeDifference(const MultiVector& x, const MultiVector& y);

/// Rounding alone leaves an asymmetry of up to 1e-16 times the condition number.
void expectSymmetricPositive(const Operator& M, double conditionNumber = 1e6);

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
