#include "support/Fixtures.hpp"

#include <Tpetra_Core.hpp>
#include <filesystem>
#include <fstream>

#include "driver/Inputs.hpp"
#include "support/Text.hpp"

namespace Loxos::Testing {

TeuchosComm world() {
  return Tpetra::getDefaultComm();
}

TeuchosComm self() {
  return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

ParameterList with(std::initializer_list<const char*> assignments) {
  return loadParameters({"", "", {assignments.begin(), assignments.end()}}, self()).loxos;
}

RCP<CrsMatrix> model(const std::string& name, long long size, const TeuchosComm& comm) {
  return galleryMatrix({name, size}, comm);
}

RCP<CrsMatrix> matrixOf(long long numRows, const RowFiller& fillRow, const TeuchosComm& comm) {
  const auto map = Teuchos::rcp(new const Map(numRows, 0, comm));
  return assembleMatrix(map, map, fillRow);
}

RCP<CrsMatrix> alteredModel(const GalleryChoice& choice, const RowFiller& change) {
  const GalleryProblem problem = galleryProblem(choice);
  return matrixOf(problem.numRows, [&](long long id, RowEntries& row) {
    problem.fillRow(id, row);
    change(id, row);
  });
}

KrylovResult solve(const RCP<CrsMatrix>& A, const RCP<const Operator>& M, const MultiVector& b,
                   const KrylovPlan& plan) {
  if (const auto* own = dynamic_cast<const DefaultPreconditioner*>(M.get())) {
    AllowFactorisation::check(own->getSummary().strategy == "direct",
                              own->getCurrentParameters()->get<std::string>("strategy") == "direct");
  }
  MultiVector x(A->getDomainMap(), b.getNumVectors());
  KrylovResult result = solveWithBelos(A, M, b, x, plan);
  for (const double residual : relativeResiduals(*A, x, b)) {
    if (!result.converged || !(residual <= 1.01 * plan.tolerance)) {
      throw NotConverged(concat("the residual is ", residual, " after ", result.iterations, " iterations"));
    }
  }
  return result;
}

KrylovResult solve(const RCP<CrsMatrix>& A, const RCP<DefaultPreconditioner>& M, const RCP<MultiVector>& b) {
  KrylovPlan plan{chooseKrylovMethod("", M->getSummary()), 1e-8, 200};
  if (M->getSummary().isNegativeDefinite) {
    plan.belos.set("Assert Positive Definiteness", false);
  }
  return solve(A, M, b.is_null() ? *consistentRightHandSide(*A) : *b, plan);
}

int iterationsFor(const RCP<CrsMatrix>& A, const ParameterList& parameters) {
  return solve(A, createPreconditioner(A, parameters)).iterations;
}

RCP<MultiVector> applied(const Operator& M, const MultiVector& x) {
  auto y = Teuchos::rcp(new MultiVector(M.getRangeMap(), x.getNumVectors()));
  M.apply(x, *y);
  return y;
}

double innerProduct(const MultiVector& x, const MultiVector& y) {
  return x.getVector(0)->dot(*y.getVector(0));
}

double relativeDifference(const MultiVector& x, const MultiVector& y) {
  MultiVector difference(x, Teuchos::Copy);
  difference.update(-1, y, 1);
  const std::vector<double> gaps = normsOf(difference);
  const std::vector<double> sizes = normsOf(y);
  double worst = 0;
  for (std::size_t c = 0; c < gaps.size(); ++c) {
    worst = std::isnan(gaps[c]) ? INFINITY : std::max(worst, gaps[c] == 0 ? 0 : gaps[c] / sizes[c]);
  }
  return worst;
}

void expectSymmetricPositive(const Operator& M, double conditionNumber) {
  for (int seed = 0; seed < 3; ++seed) {
    const auto x = randomVectors(M.getDomainMap(), 1, 2 * seed);
    const auto y = randomVectors(M.getDomainMap(), 1, 2 * seed + 1);
    const double xMx = innerProduct(*x, *applied(M, *x));
    const double yMy = innerProduct(*y, *applied(M, *y));
    EXPECT_GT(xMx, 0);
    EXPECT_GT(yMy, 0);
    EXPECT_NEAR(innerProduct(*x, *applied(M, *y)), innerProduct(*y, *applied(M, *x)),
                1e-16 * conditionNumber * std::sqrt(xMx * yMy));
  }
}

ScratchFolder::ScratchFolder()
    : folder_((std::filesystem::temp_directory_path() / "loxos test XXXXXX").string()) {
  if (world()->getRank() == 0 && mkdtemp(folder_.data()) == nullptr) {
    ADD_FAILURE() << "cannot create " << folder_;
  }
  MPI_Bcast(folder_.data(), static_cast<int>(folder_.size()), MPI_CHAR, 0, MPI_COMM_WORLD);
}

ScratchFolder::~ScratchFolder() {
  world()->barrier();
  if (world()->getRank() == 0) {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
}

std::string ScratchFolder::write(const std::string& name, const std::string& bytes) const {
  world()->barrier();
  if (world()->getRank() == 0) {
    std::ofstream(path(name), std::ios::binary) << bytes;
  }
  world()->barrier();
  return path(name);
}

std::string ScratchFolder::read(const std::string& name) const {
  world()->barrier();
  std::string content = contentOf(path(name));
  world()->barrier();
  return content;
}

int ScratchFolder::numFiles() const {
  world()->barrier();
  const auto count = std::distance(std::filesystem::directory_iterator(folder_), {});
  world()->barrier();
  return static_cast<int>(count);
}

std::string contentOf(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

std::string asUtf16(const std::string& text, bool isBigEndian) {
  std::string bytes = isBigEndian ? "\xfe\xff" : "\xff\xfe";
  for (const char c : text) {
    bytes += isBigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  }
  return bytes;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace Loxos::Testing
