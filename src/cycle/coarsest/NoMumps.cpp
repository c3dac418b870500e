#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {

bool canFactorize(const Communicator& /*comm*/) {
  return false;
}

bool canFactorizeInSingle() {
  return false;
}

std::shared_ptr<SparseFactorization> sparseFactorizationOn(const Partition& /*partition*/,
                                                           bool /*isSymmetric*/) {
  throw SetupFailure("Loxos was built without MUMPS");
}

}  // namespace Loxos::Details
