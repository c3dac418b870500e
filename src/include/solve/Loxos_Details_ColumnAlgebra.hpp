#pragma once

#include <memory>
#include <vector>

namespace Loxos::Details {

/// A linear problem and the arithmetic on its vectors, whatever their types. The columns of a block are
/// independent, and each has its own entry in a list of numbers. All methods are collective.
class ColumnAlgebra {
 public:
  using Block = std::shared_ptr<void>;
  using Numbers = std::vector<double>;
  enum class Given { RightHandSide, Guess, PreconditionedResidual };
  enum class Norm { One, Two, Largest };

  /// The limits of the scalar type.
  struct Range {
    double epsilon;
    double largest;
  };

  ColumnAlgebra() = default;
  virtual ~ColumnAlgebra() = default;
  ColumnAlgebra(const ColumnAlgebra&) = delete;
  ColumnAlgebra& operator=(const ColumnAlgebra&) = delete;

  virtual Range range() const = 0;
  virtual int numColumns() const = 0;
  /// Some columns of the problem. Only a left preconditioner gives a preconditioned residual; else it is
  /// null.
  virtual Block copyOf(Given given, int first, int count) = 0;
  virtual void setSolution(int first, const Block& x) = 0;
  /// Its entries are unset.
  virtual Block create(int count) = 0;

  virtual void multiply(const Block& x, const Block& y) = 0;
  virtual void precondition(const Block& r, const Block& z) = 0;
  /// The greatest magnitude on the diagonal over the least, or 1 if the operator does not show it.
  virtual double spreadOfDiagonal() = 0;
  /// Needs spreadOfDiagonal() to have found a diagonal.
  virtual void divideByDiagonal(const Block& r, const Block& z) = 0;

  /// y = a x + b y. Where b is zero, y may be unset, and where a is, x may be.
  virtual void combine(const Numbers& a, const Block& x, const Numbers& b, const Block& y) = 0;
  /// x[j] . y for each j.
  virtual std::vector<Numbers> dots(const std::vector<Block>& x, const Block& y) = 0;
  virtual Numbers norms(const Block& x, Norm kind) = 0;

  // The steps of CG, for which a subclass may need fewer passes through memory.

  /// Sets y = A x, and returns x . y.
  virtual Numbers multiplyWithEnergy(const Block& x, const Block& y);
  /// r -= alpha image. Returns the 2-norm of r.
  virtual Numbers reduce(const Numbers& alpha, const Block& image, const Block& r);
  /// d += alpha p, and then p = z + beta p.
  virtual void advanceAndTurn(const Numbers& alpha, const Block& d, const Block& z, const Numbers& beta,
                              const Block& p);
};

}  // namespace Loxos::Details
