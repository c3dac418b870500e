#include <TpetraCore_ETIHelperMacros.h>

#include "trilinos/PreconditionerMethods.hpp"

namespace Loxos {

TPETRA_ETI_MANGLING_TYPEDEFS()

#ifdef HAVE_TPETRA_INST_DOUBLE
#define LOXOS_INSTANTIATE_DOUBLE(LO, GO, NT) template class Preconditioner<double, LO, GO, NT>;
TPETRA_INSTANTIATE_LGN(LOXOS_INSTANTIATE_DOUBLE)
#endif

#ifdef HAVE_TPETRA_INST_FLOAT
#define LOXOS_INSTANTIATE_FLOAT(LO, GO, NT) template class Preconditioner<float, LO, GO, NT>;
TPETRA_INSTANTIATE_LGN(LOXOS_INSTANTIATE_FLOAT)
#endif

std::ostream& operator<<(std::ostream& out, const Summary& summary) {
  return out << Details::tableOf(summary);
}

}  // namespace Loxos
