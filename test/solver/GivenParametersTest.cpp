#include "solver/parameters/Parameters.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

Settings settingsWith(const char* name, const char* value) {
  return readSettings({{name, UntypedText{value}, ""}});
}

TEST(SerialGivenParameters, ADefaultAdaptsButTheSameValueIsObeyedIfItIsGiven) {
  const Settings usual = readSettings({});
  EXPECT_EQ(usual.cycle.workRatioOfRichLevels, 1);
  EXPECT_EQ(settingsWith("cycle: work ratio", "0.7").cycle.workRatioOfRichLevels, 0.7);
  EXPECT_EQ(settingsWith("preset", "paper").cycle.workRatioOfRichLevels, 0);
  EXPECT_EQ(usual.setup.coarseSizeOnManyRanks, 1000);
  EXPECT_EQ(settingsWith("coarse: max size", "200").setup.coarseSizeOnManyRanks, 0);
  EXPECT_EQ(settingsWith("coarse: max size", "3000").coarsest.maxDirectSize, 3000);
  EXPECT_EQ(readSettings({{"coarse: max size", 3000LL, ""}, {"coarse: max direct size", 1000LL, ""}})
                .coarsest.maxDirectSize,
            1000);
  EXPECT_NE(signatureOf(settingsWith("cycle: work ratio", "0.7")), signatureOf(usual));
  EXPECT_EQ(signatureOf(settingsWith("max levels", "25")), signatureOf(usual));
}

TEST(GivenParameters, ACaliberThatIsGivenRulesOutRichLevelsUnlessTheWholeListWasPrinted) {
  const Rows A = galleryRows({"nimrod-q2", 79});
  const CSolver::Parameters multigridAlone{{"coarse: max fill", "0"}};
  const CSolver usual(A, multigridAlone);
  ASSERT_EQ(usual.figure("strategy"), LOXOS_STRATEGY_RICH);

  const CSolver given(A, {multigridAlone.front(), {"interpolation: caliber", "3"}});
  EXPECT_EQ(given.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(given.table(), {"would ignore \"interpolation: caliber\""});

  CSolver printed;
  const char* name = nullptr;
  const char* value = nullptr;
  const char* meaning = nullptr;
  for (int k = 0;
       loxos_get_parameter(usual.raw(), k, &name, &value, &meaning) == LOXOS_SUCCESS && name != nullptr;
       ++k) {
    ASSERT_EQ(loxos_set_parameter(printed.raw(), name, value), LOXOS_SUCCESS);
  }
  EXPECT_TRUE(printed.setUp(A).apply(A.noise(0)) == usual.apply(A.noise(0)));
}

}  // namespace
}  // namespace Loxos::Testing
