#include "solver/Solver.hpp"

#include "setup/vectors/Components.hpp"
#include "solver/FullSetup.hpp"
#include "solver/Statistics.hpp"
#include "solver/Update.hpp"

namespace Loxos::Details {

Solver::Ready::Ready(Job request, const Outcome& outcome)
    : job(std::move(request)), summary(summarize(outcome, job)), inspection(outcome, job) {}

void Solver::setUp(Job job) {
  const Partition keepsCommunicator = job.problem.partition;
  keepsCommunicator.comm().guard([&] { build(std::move(job)); });
}

void Solver::build(Job job) {
  job.isReusable() ? releaseMatrix() : clear();
  {
    const Communicator::Charge charge(job.comm(), job.traffic[0]);
    if (job.settings.numEquations > 1 && job.problem.userVectors.empty()) {
      job.problem.userVectors = constantsOfEachEquation(job.problem.partition, job.settings.numEquations);
    }
    std::optional<Outcome> updated = outcome_ ? update(*outcome_, job) : std::nullopt;
    outcome_ = std::make_unique<Outcome>(updated ? std::move(*updated) : setUpAfresh(job));
  }
  ready_ = std::make_unique<Ready>(std::move(job), *outcome_);
}

void Solver::clear() {
  ready_.reset();
  outcome_.reset();
}

}  // namespace Loxos::Details
