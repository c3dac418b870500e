#pragma once

#include "base/Vectors.hpp"
#include "distributed/Parts.hpp"

namespace Loxos::Details {

/// Products with vectors that each live on one part, as projections need them. The weights lie in the same
/// memory as x, by row, and a stride of zero gives all vectors of x the same ones. Neither method allocates.
class PartProducts {
 public:
  virtual ~PartProducts() = default;

  /// sums[part * blockWidth + c] is the sum of weights x over the part. Collective if any part is shared.
  virtual void measure(Columns<const double> weights, Vectors x, double* sums) const = 0;
  /// x += weights factors[part * blockWidth + c]
  virtual void add(Columns<const double> weights, const double* factors, Vectors x) const = 0;
};

/// On the host, x holds row i at positionOf(i), if that is given. On the device it is in the order of the
/// rows.
std::shared_ptr<const PartProducts> partProductsIn(Memory memory, const Parts& parts,
                                                   const Array<int>& positionOf = {});

}  // namespace Loxos::Details
