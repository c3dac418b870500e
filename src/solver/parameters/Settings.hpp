#pragma once

#include "cycle/Settings.hpp"
#include "setup/Settings.hpp"
#include "setup/reuse/Settings.hpp"

namespace Loxos::Details {

enum class Strategy { Auto, Plain, Rich, Direct };
enum class KernelChoice { Auto, Host, Portable };
enum class Preset { Default, Paper, PaperTwoGrid };
enum class Verbosity { None, Low, High };

/// The name of a parameter that the user or the preset has set, and that a kind of levels would ignore. It is
/// empty if there is none, and the default may then take those levels.
struct IgnoredParameter {
  std::string byClassicalLevels;
  std::string byRichLevels;
};

/// The parameters as the code uses them. The initial values are the default preset, and Catalogue.hpp gives
/// each its name, range and meaning.
struct Settings {
  Strategy strategy = Strategy::Auto;
  KernelChoice kernels = KernelChoice::Auto;
  SetupSettings setup;
  ReuseSettings reuse;
  CycleSettings cycle;
  SmootherSettings smoother;
  CoarsestSettings coarsest;
  int numEquations = 1;
  Verbosity verbosity = Verbosity::None;
  IgnoredParameter ignored;

  bool asksForRichLevels() const {
    return strategy == Strategy::Rich || setup.coarsening.type == CoarseningType::Misfit;
  }
};

Settings settingsOf(Preset preset);

}  // namespace Loxos::Details
