#pragma once

namespace Loxos::Details {

/// How exactly the cycle stores a level's matrix.
enum class Precision { Single, Double };

}  // namespace Loxos::Details
