#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {

std::shared_ptr<SparseFactorization> sparseFactorizationOn(Communicator& /*comm*/, bool /*isSymmetric*/) {
  return nullptr;
}

}  // namespace Loxos::Details
