#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {

std::shared_ptr<SparseFactorization> sparseFactorizationOn(Communicator& /*comm*/) {
  return nullptr;
}

}  // namespace Loxos::Details
