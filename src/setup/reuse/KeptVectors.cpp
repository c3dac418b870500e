#include "setup/reuse/KeptVectors.hpp"

#include "base/Entrywise.hpp"
#include "setup/vectors/Injection.hpp"

namespace Loxos::Details {

TestVectors vectorsInScalingOf(const ScaledMatrix& finest, const KeptVectors& kept) {
  TestVectors vectors = kept.vectors;
  vectors.meanSquares.clear();
  for (VectorBlock* block : {&vectors.relaxed, &vectors.eigen.vectors}) {
    *block = resized(*block, finest.numRows(), block->capacity());
  }
  rescaleVectors(finest.partition(), vectors, quotient(kept.scale, finest.scale));
  return vectors;
}

Method withCoarsePointsOf(const std::vector<LevelOutline>& old, Method method) {
  method.leastLevels = old.size();
  method.coarsening = [&old, otherwise = method.coarsening](const Evidence& evidence) {
    return evidence.index + 1 < old.size() ? *old[evidence.index].splitting : otherwise(evidence);
  };
  return method;
}

}  // namespace Loxos::Details
