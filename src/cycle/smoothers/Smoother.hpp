#pragma once

#include <memory>

#include "cycle/Settings.hpp"
#include "cycle/storage/Operators.hpp"
#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// The steps before and after the coarse correction. They are adjoint, so that the cycle is symmetric.
class Smoother {
 public:
  Smoother() = default;
  virtual ~Smoother() = default;
  Smoother(const Smoother&) = delete;
  Smoother& operator=(const Smoother&) = delete;

  /// Called before the first cycle on `width` vectors.
  virtual void reserve(int /*width*/) {}
  /// Smooths from zero.
  virtual Iterate before(Vectors b, Vectors x) = 0;
  virtual void after(Vectors b, Vectors x) = 0;
  /// The least memory traffic of before() and after(), and of the residual between them.
  virtual double bytes() const = 0;
};

/// Collective. The operator outlives the smoother.
using SmootherFactory = std::function<std::unique_ptr<Smoother>(const ScaledMatrix&, const LevelOperator&)>;

}  // namespace Loxos::Details
