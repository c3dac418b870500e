#include "driver/Commands.hpp"

#include "driver/FileClashes.hpp"
#include "driver/Inputs.hpp"
#include "io/ParameterFile.hpp"
#include "support/Communicator.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

ExitStatus runLoxos(int argc, const char* const* argv, const TeuchosComm& comm, std::ostream& out,
                    std::ostream& errors) {
  Communicator ranks(networkOf(rawCommunicator(*comm)));
  const auto run = [&](const auto& request) {
    using Kind = std::decay_t<decltype(request)>;
    if constexpr (std::is_same_v<Kind, Message>) {
      out << request.text;
      return success;
    } else if constexpr (std::is_same_v<Kind, ParameterOptions>) {
      out << documentedXml(completeParameters(loadParameters(request, comm).loxos));
      return success;
    } else {
      if constexpr (!std::is_same_v<Kind, ReproduceOptions>) {
        onFirstRank(ranks, [&] { refuseFileClashes(request); });
      }
      return runCommand(request, comm, out);
    }
  };
  try {
    const ExitStatus status = std::visit(run, parseCommandLine(argc, argv));
    ranks.raiseIfAny(ranks.rank() == 0 && !out.flush() ? "Loxos: cannot write to standard output." : "");
    return status;
  } catch (const Error& error) {
    out << std::flush;
    errors << printable(error.what()) << std::endl;
    return exitStatusFor(error);
  }
}

}  // namespace Loxos::Tools
