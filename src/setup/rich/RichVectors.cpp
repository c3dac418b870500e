#include "setup/rich/RichVectors.hpp"

#include "base/Polynomial.hpp"
#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "krylov/InverseIteration.hpp"
#include "panels/PanelKernels.hpp"
#include "setup/rich/DeviceChebyshev.hpp"
#include "setup/rich/PrincipalAxes.hpp"
#include "setup/rich/Settings.hpp"

namespace Loxos::Details {
namespace {

using Entries = PanelEntries<float, packSize>;

VectorBlock noiseToSmooth(int numRows, const RowIds& ids, int seed) {
  VectorBlock noise(numRows, packSize);
  forEach("Loxos::Noise::draw", numRows, [&](int i) {
    const PointRandom random(seed, ids.fromZero(i));
    // Negative draws, since solvedNoise() takes the others.
    FloatPack::of([&](int lane) { return random(-1 - lane); }).store(noise.row(i));
  });
  return noise;
}

/// Chebyshev's iteration on A x = b with the preconditioner (M + L) M^-1 (M + U), where M holds the diagonal
/// blocks. By Eisenstat's trick it works on y = (M + U) x, so that a step is one backward and one forward
/// substitution, with no product by A.
class ChebyshevIteration {
 public:
  /// From x = 0.
  ChebyshevIteration(const PanelMatrix& A, const VectorBlock& noise) : A_(A) {
    forEach("Loxos::Noise::toPanels", length(A.order.positionOf), [&](int i) {
      FloatPack::load(noise.row(i)).store(&b_(startOf(A.order.positionOf(i), packSize)));
    });
    sweepPanels<1, packSize>("Loxos::Noise::precondition", A_, s_.data(), [&](const auto& view, int p) {
      Entries known;
      view.addEarlier(p, s_.data(), known);
      const Entries rest = Entries(b_.data(), p) - known;
      rest.store(b_.data(), p);
      rest.timesBlock(view.inverses, p).store(s_.data(), p);
    });
  }

  void step(PolynomialStep coefficients) {
    forward(coefficients);
    std::swap(y_, previousY_);
    backward();
  }

  /// The sum of the squared preconditioned residuals before the last step. Collective.
  double squaredResidual() const {
    return A_.halo.comm().sum(
        sumOver<double>("Loxos::Noise::residual", length(squares_), [&](int p) { return squares_(p); }));
  }

  VectorBlock solution() const {
    VectorBlock x(length(A_.order.positionOf), packSize);
    forEach("Loxos::Noise::fromPanels", x.capacity(),
            [&](int i) { FloatPack::load(&x_(startOf(A_.order.positionOf(i), packSize))).store(x.row(i)); });
    return x;
  }

 private:
  Array<float> zeroVector() const {
    return zeros<float>("Loxos::Noise::vector", startOf(A_.vectorSize(), packSize));
  }

  /// Sets the next y in the place of the previous one, and clears U x.
  void forward(PolynomialStep coefficients) const {
    const FloatPack momentum = FloatPack::all(static_cast<float>(coefficients.momentum));
    const FloatPack length = FloatPack::all(static_cast<float>(coefficients.length));
    const bool hasSeveralPhases = A_.order.numPhases > 1;
    sweepPanels<1, packSize>(
        "Loxos::Noise::forward", A_, s_.data(),
        [&, b = b_.data(), x = x_.data(), y = y_.data(), next = previousY_.data(), s = s_.data(),
         Ux = upperProduct_.data()](const auto& view, int p) LOXOS_INLINE_LAMBDA {
          view.template readAhead<packSize>(p, Ux, b, y, next, s);
          Entries known;
          view.addEarlier(p, s, known);
          if (hasSeveralPhases || view.hasExcess(p)) {
            known = known - view.template leftOut<packSize>(p, x);
          }
          (Entries(Ux, p) - known).timesBlock(view.inverses, p).store(s, p);
          Entries().store(Ux, p);
          const Entries own(y, p);
          const Entries residual = Entries(b, p) - own + known;
          squares_(p) = dot(residual, residual).sum();
          (own + momentum * (own - Entries(next, p)) + length * residual).store(next, p);
        });
  }

  /// Sets x and U x from y.
  void backward() const {
    sweepPanels<-1, packSize>("Loxos::Noise::backward", A_, x_.data(),
                              [x = x_.data(), y = y_.data(), Ux = upperProduct_.data()](
                                  const auto& view, int p) LOXOS_INLINE_LAMBDA {
                                view.template readAhead<packSize>(p, Ux, y, x);
                                Entries known(Ux, p);
                                known.addProduct(view.later, p, x);
                                known.store(Ux, p);
                                const Entries own = (Entries(y, p) - known).timesBlock(view.inverses, p);
                                own.store(x, p);
                                own.scatter(view.transposed, p, Ux);
                              });
    if (!A_.phaseHalos.empty()) {  // the sweep has exchanged the other phases
      A_.phaseHalos.front().exchange(x_.data(), packSize);
    }
  }

  const PanelMatrix& A_;
  Array<float> b_ = zeroVector();  ///< M (M + L)^-1 times the noise
  Array<float> x_ = zeroVector();
  Array<float> y_ = zeroVector();
  Array<float> previousY_ = zeroVector();
  Array<float> upperProduct_ = zeroVector();
  Array<float> s_ = zeroVector();  ///< (M + L)^-1 A x - x
  Array<float> squares_ = zeros<float>("Loxos::Noise::squares", A_.order.numPanels());
};

/// The coefficients of Chebyshev's fourth kind. Without symmetry that polynomial can grow, and the more so
/// the higher its degree. So it starts again from the first degree if the residual rises.
class Degrees {
 public:
  PolynomialStep next() {
    constexpr double topOfSpectrum = 1.02;  // it is one, but for rounding
    const PolynomialStep step = polynomialStep(++degree_, 1);
    return {step.momentum, step.length / topOfSpectrum};
  }

  void observe(double squaredResidual) {
    degree_ = squaredResidual > 2 * last_ ? 0 : degree_;
    first_ = first_ > 0 ? first_ : squaredResidual;
    last_ = squaredResidual;
  }
  /// The squared residual over the first.
  double shareLeft() const { return last_ / first_; }
  /// True if the smoother itself seems to diverge.
  bool haveFailed() const { return first_ > 0 && !(last_ <= first_); }

 private:
  int degree_ = 0;
  double first_ = 0;
  double last_ = INFINITY;
};

template <class Iteration>
VectorBlock termsOf(Iteration& iteration, int numRows, int mostStepsOfTerm, double unresolvedShare) {
  constexpr int stepsBetweenChecks = 5;
  Degrees degrees;
  VectorBlock terms(numRows, RichTuning::termsOfASolve * packSize);
  int steps = mostStepsOfTerm;  // until the first term has shown how many are enough
  for (int term = 0; term < RichTuning::termsOfASolve; ++term) {
    for (int step = 0; step < steps && !degrees.haveFailed(); ++step) {
      iteration.step(degrees.next());
      if (step % stepsBetweenChecks == 0) {
        degrees.observe(iteration.squaredResidual());
        steps = term == 0 && degrees.shareLeft() < unresolvedShare ? step + 1 : steps;
      }
    }
    const VectorBlock solution = iteration.solution();
    forEach("Loxos::Noise::keep", numRows, [&](int i) {
      FloatPack added = FloatPack::load(solution.row(i));
      for (int earlier = 0; earlier < term; ++earlier) {
        added = added - FloatPack::load(terms.row(i) + startOf(earlier, packSize));
      }
      (degrees.haveFailed() ? FloatPack() : added).store(terms.row(i) + startOf(term, packSize));
    });
  }
  return terms;
}

}  // namespace

VectorBlock solvedNoise(const LinearSystem& system, int count, const RowIds& ids, int seed) {
  const VectorSpace space(system.A, blockWidth);
  const auto ones = space.constant(1);
  std::vector<Array<double>> blocks;  // in double precision, being up to 1e10 times their residuals
  for (int first = 0; first * RichTuning::termsOfASolve < count; first += blockWidth) {
    const auto noise =
        space.tabulate([&](int i, int c) { return PointRandom(seed, ids.fromZero(i))(first + c); });
    const auto terms =
        termsOfSolution({system, space, noise, ones}, RichTuning::termsOfASolve, RichTuning::stepsWithLevels);
    for (const VectorSpace::Vector& term : terms) {
      blocks.push_back(space.onHost(term));
    }
  }
  return roundAlongPrincipalAxes(system.A.partition(), blocks, blockWidth);
}

VectorBlock smoothedNoise(const PanelMatrix& A, int mostStepsOfTerm, const RowIds& ids, int seed) {
  const Stage stage("smoothed noise");
  const int numRows = length(A.order.positionOf);
  ChebyshevIteration iteration(A, noiseToSmooth(numRows, ids, seed));
  return termsOf(iteration, numRows, mostStepsOfTerm, RichTuning::unresolvedNoise);
}

VectorBlock smoothedNoiseOnDevice(const ScaledMatrix& level, const Array<float>& nearNull,
                                  int mostStepsOfTerm, const RowIds& ids,
                                  const TestVectorSettings& settings) {
  const Stage stage("smoothed noise");
  DeviceChebyshev iteration(level, nearNull, noiseToSmooth(level.numRows(), ids, settings.seed),
                            settings.kernels.mpiReadsDevice);
  return termsOf(iteration, level.numRows(), RichTuning::jacobiStepsForASweep * mostStepsOfTerm,
                 RichTuning::unresolvedNoiseOfJacobi);
}

}  // namespace Loxos::Details
