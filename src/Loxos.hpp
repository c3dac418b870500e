#pragma once

#include "Loxos_Error.hpp"
#include "Loxos_FlexibleCGSolMgr.hpp"
#include "Loxos_Preconditioner.hpp"
#include "Loxos_Summary.hpp"
#include "Loxos_Version.hpp"
