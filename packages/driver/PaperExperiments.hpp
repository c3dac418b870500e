#pragma once

#include "gallery/GalleryChoice.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {

struct PaperProblem {
  std::string discretization;
  std::string epsilon;
  std::string angle;
  int size;
};

struct TwoGridFigures {
  double rate;
  double coarseFraction;
  double operatorComplexity;
  double compatibleRelaxationRate;  ///< the paper's tables do not give it
};

struct MultilevelFigures {
  int levels;
  int iterations;
  double gridComplexity;
  double operatorComplexity;
};

struct TwoGridCell {
  PaperProblem problem;
  int caliber;
  TwoGridFigures published;
};

struct MultilevelCell {
  PaperProblem problem;
  MultilevelFigures published;
};

std::vector<TwoGridCell> twoGridCells();
std::vector<TwoGridCell> isotropicCells();
std::vector<MultilevelCell> multilevelCells();

/// With the paper's presets, and `overrides` on top. Collective.
TwoGridFigures runCell(const TwoGridCell& cell, Teuchos::ParameterList overrides, const TeuchosComm& comm);
MultilevelFigures runCell(const MultilevelCell& cell, Teuchos::ParameterList overrides,
                          const TeuchosComm& comm);

}  // namespace Loxos::Tools
