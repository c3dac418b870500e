#include "support/Checks.hpp"

#include <cmath>
#include <random>

#include "support/PretendedGpu.hpp"
#include "support/Ranks.hpp"

namespace Loxos::Testing {

void expectPhrases(const std::string& text, std::initializer_list<std::string> phrases) {
  for (const std::string& phrase : phrases) {
    EXPECT_NE(text.find(phrase), std::string::npos)
        << '"' << phrase << "\" is not in: " << text.substr(0, 2000);
  }
}

void expectError(const std::function<void()>& call, std::initializer_list<std::string> phrases) {
  try {
    call();
    ADD_FAILURE() << "no error about \"" << *phrases.begin() << '"';
  } catch (const Error& error) {
    expectPhrases(error.what(), phrases);
  }
}

void makeNeumann(long long id, Tools::StencilRow& row) {
  double sum = 0;
  for (const auto& entry : row) {
    sum += entry.second;
  }
  row.emplace_back(id, -sum);
}

double sumOverRanks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

std::vector<Tools::StencilRow> randomDefiniteRows(int seed) {
  std::mt19937 generator(seed);
  const auto below = [&](int bound) { return static_cast<int>(generator() % bound); };
  const int size = 1 + below(2500);
  const int reach = 1 + below(seed % 3 == 0 ? size : 40);
  const double shift = std::pow(10.0, -below(7));
  std::vector<Tools::StencilRow> rows(size);
  for (int edge = size * (1 + below(4)); edge > 0; --edge) {
    const int i = below(size);
    const int j = (i + 1 + below(reach)) % size;
    const double weight = std::pow(10.0, below(300) / 100.0 - 1);
    const double coupling = seed % 4 == 1 && below(10) == 0 ? weight : -weight;
    rows[i].insert(rows[i].end(), {{i, weight}, {j, coupling}});
    rows[j].insert(rows[j].end(), {{j, weight}, {i, coupling}});
  }
  for (int i = 0; i < size; ++i) {
    rows[i].emplace_back(i, shift);
    if (seed % 2 == 0 && below(3) == 0) {
      rows[i].emplace_back((i + below(reach + 5)) % size, below(2) == 0 ? 1e-22 : -1e-22);
    }
  }
  return rows;
}

int runTests(int argc, char** argv) {
  constexpr int skipped = 77;
  int hasMpi = 0;
  int rank = 0;
  if (MPI_Initialized(&hasMpi) == MPI_SUCCESS && hasMpi != 0) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  }
  GTEST_FLAG_SET(brief, rank != 0);
  testing::InitGoogleTest(&argc, argv);
  // The bounds of the tests are those of the host's kernels, unless a test names others.
  const PretendedGpu gpu(false);
  const testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  const double failures = RUN_ALL_TESTS() != 0 || tests.test_to_run_count() == 0 ? 1 : 0;
  if ((hasMpi != 0 ? sumOverRanks(failures) : failures) > 0) {
    return 1;
  }
  return tests.successful_test_count() == 0 ? skipped : 0;
}

}  // namespace Loxos::Testing
