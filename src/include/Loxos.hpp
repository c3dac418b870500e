#pragma once

// The C++ interface, on Tpetra. Start with Loxos_Preconditioner.hpp. The C interface is loxos.h.

#include "Loxos_Error.hpp"
#include "Loxos_FlexibleCGSolMgr.hpp"
#include "Loxos_Preconditioner.hpp"
#include "Loxos_Solve.hpp"
#include "Loxos_Summary.hpp"
#include "Loxos_Version.hpp"
