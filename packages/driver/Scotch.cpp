#include "driver/Scotch.hpp"

#include <cstdint>
#include <cstdio>

// It needs the two above.
#include <scotch.h>

namespace Loxos::Tools {

std::vector<int> partsByScotch(const Graph& graph, int numParts) {
  constexpr double imbalance = 0.03;
  // On large meshes plain recursive bisection leaves shorter boundaries than Scotch's k-way method.
  constexpr SCOTCH_Num method = SCOTCH_STRATQUALITY | SCOTCH_STRATRECURSIVE;
  const std::vector<SCOTCH_Num> offsets(graph.offsets.begin(), graph.offsets.end());
  const std::vector<SCOTCH_Num> ends(graph.ends.begin(), graph.ends.end());
  std::vector<SCOTCH_Num> parts(offsets.size() - 1);

  SCOTCH_Graph given;
  SCOTCH_Graph bound;
  SCOTCH_Strat strategy;
  SCOTCH_Context context;
  SCOTCH_graphInit(&given);
  SCOTCH_graphInit(&bound);
  SCOTCH_stratInit(&strategy);
  SCOTCH_contextInit(&context);
  SCOTCH_randomReset();
  // With more than one thread the result would depend on their timing.
  const bool hasParts =
      SCOTCH_graphBuild(&given, 0, static_cast<SCOTCH_Num>(parts.size()), offsets.data(), nullptr, nullptr,
                        nullptr, offsets.back(), ends.data(), nullptr) == 0 &&
      SCOTCH_contextThreadSpawn(&context, 1, nullptr) == 0 &&
      SCOTCH_contextBindGraph(&context, &given, &bound) == 0 &&
      SCOTCH_stratGraphMapBuild(&strategy, method, numParts, imbalance) == 0 &&
      SCOTCH_graphPart(&bound, numParts, &strategy, parts.data()) == 0;
  SCOTCH_graphExit(&bound);
  SCOTCH_contextExit(&context);
  SCOTCH_stratExit(&strategy);
  SCOTCH_graphExit(&given);
  return hasParts ? std::vector<int>(parts.begin(), parts.end()) : std::vector<int>();
}

}  // namespace Loxos::Tools
