#include "benchmark/PeerSettings.hpp"

#include "benchmark/Comparison.hpp"

#include <map>

namespace Loxos::Tools {

std::vector<std::string> settingsOf(const std::string& peer) {
  if (peer == "hypre") {
    // The likely winners come first, since they set the time after which the others are stopped.
    return {"two-stage", "default", "two paths", "two paths at 0.5", "strength 0.5", "aggressive", "PETSc's"};
  }
  if (peer == "hypre-default") {
    return {"default"};
  }
  if (peer == "CHOLMOD") {
    return {"AMD", "METIS"};
  }
  if (peer == "MUMPS" || peer == "MUMPS-single") {
    return {"METIS", "AMD", "AMF", "Scotch", "PORD"};
  }
  return {"default", "Chebyshev", "dropping", "W-cycle", "energy minimisation"};
}

std::vector<std::string> rememberedSettings(const std::string& peer, const std::string& problem) {
  if (peer == "hypre-default") {
    return settingsOf(peer);
  }
  if (peer == "CHOLMOD") {
    return {"AMD"};  // in 2D, METIS takes longer to order than AMD takes for the whole solve
  }
  if (peer.rfind("MUMPS", 0) == 0 && dimensionOf(problem) == 3) {
    return {"METIS", "PORD"};  // in 3D only nested dissection keeps the factor small
  }
  using ByProblem = std::map<std::string, std::vector<std::string>>;
  // Where searches on different machines or sizes disagreed, each winner is kept.
  static const std::map<std::string, ByProblem> winners{{"hypre",
                                                         {{"fd-m45", {"two-stage"}},
                                                          {"fd-22", {"two paths", "two-stage"}},
                                                          {"fe-45", {"two paths at 0.5", "default"}},
                                                          {"fe-22", {"two paths", "two-stage"}},
                                                          {"circles", {"default"}},
                                                          {"unstructured", {"default"}},
                                                          {"rotated3d", {"two paths"}},
                                                          {"scaled", {"default"}},  // no setting converges
                                                          {"poisson2d", {"PETSc's"}},
                                                          {"poisson3d", {"aggressive"}},
                                                          {"fd-aligned", {"two paths at 0.5"}},
                                                          {"jumps", {"default"}},
                                                          {"pinch-q2", {"strength 0.5", "default"}},
                                                          {"torus-q2", {"strength 0.5"}},
                                                          {"torus-q3", {"strength 0.5"}},
                                                          {"torus-map", {"strength 0.5"}},
                                                          {"torus-newton", {"strength 0.5"}},
                                                          {"upwind", {"two paths at 0.5", "default"}},
                                                          {"recirculation", {"default"}},
                                                          {"advection-fe", {"two paths"}},
                                                          {"cross-flux", {"default"}},
                                                          {"stretched", {"default"}},
                                                          {"elastic2d", {"two paths"}},
                                                          {"elastic2d-q2", {"two-stage"}},
                                                          {"beam2d", {"two paths"}},
                                                          {"elastic3d", {"two paths"}},
                                                          {"elastic3d-q2", {"strength 0.5"}},
                                                          {"beam3d", {"two paths"}}}},
                                                        {"MueLu",
                                                         {{"fd-m45", {"W-cycle"}},
                                                          {"fd-22", {"W-cycle"}},
                                                          {"fe-45", {"W-cycle"}},
                                                          {"fe-22", {"W-cycle"}},
                                                          {"circles", {"energy minimisation"}},
                                                          {"unstructured", {"dropping"}},
                                                          {"rotated3d", {"Chebyshev"}},
                                                          {"scaled", {"default"}},
                                                          {"poisson2d", {"default", "W-cycle"}},
                                                          {"poisson3d", {"W-cycle", "Chebyshev"}},
                                                          {"fd-aligned", {"dropping"}},
                                                          {"jumps", {"W-cycle"}},
                                                          {"elastic2d", {"default"}},
                                                          {"elastic2d-q2", {"dropping"}},
                                                          {"beam2d", {"W-cycle"}},
                                                          {"elastic3d", {"default"}},
                                                          {"elastic3d-q2", {"W-cycle"}},
                                                          {"beam3d", {"Chebyshev"}}}},
                                                        {"MUMPS",
                                                         {{"nimrod-q2", {"AMF", "AMD"}},
                                                          {"nimrod-q3", {"AMD"}},
                                                          {"nimrod-guenter", {"AMF"}},
                                                          {"island-q2", {"AMD"}}}}};
  const ByProblem& ofPeer = winners.at(peer == "MUMPS-single" ? "MUMPS" : peer);
  const auto found = ofPeer.find(problem);
  return found == ofPeer.end() ? std::vector<std::string>() : found->second;
}

}  // namespace Loxos::Tools
