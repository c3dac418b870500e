#include <algorithm>
#include <functional>

#include "solve/Loxos_Details_ColumnAlgebra.hpp"

namespace Loxos::Details {

ColumnAlgebra::Numbers ColumnAlgebra::multiplyWithEnergy(const Block& x, const Block& y) {
  multiply(x, y);
  return dots({x}, y).front();
}

ColumnAlgebra::Numbers ColumnAlgebra::reduce(const Numbers& alpha, const Block& image, const Block& r) {
  Numbers negated = alpha;
  std::transform(alpha.begin(), alpha.end(), negated.begin(), std::negate<>());
  combine(negated, image, Numbers(alpha.size(), 1), r);
  return norms(r, Norm::Two);
}

void ColumnAlgebra::advanceAndTurn(const Numbers& alpha, const Block& d, const Block& z, const Numbers& beta,
                                   const Block& p) {
  const Numbers ones(alpha.size(), 1);
  combine(alpha, p, ones, d);
  combine(ones, z, beta, p);
}

}  // namespace Loxos::Details
