#pragma once

namespace Loxos::Details {

/// From now on each stage runs the Teuchos timer "Loxos: name". Those are global and not made for threads, so
/// while one thread is inside Loxos, the stages of the others go untimed.
void timeStagesWithTeuchos();

}  // namespace Loxos::Details
