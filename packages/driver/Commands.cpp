#include "driver/Commands.hpp"

#include "driver/Inputs.hpp"
#include "io/ParameterFile.hpp"

namespace Loxos::Tools {

ExitStatus runLoxos(int argc, const char* const* argv, const TeuchosComm& comm, std::ostream& out,
                    std::ostream& errors) {
  const auto run = [&](const auto& request) {
    using Kind = std::decay_t<decltype(request)>;
    if constexpr (std::is_same_v<Kind, Message>) {
      out << request.text;
      return success;
    } else if constexpr (std::is_same_v<Kind, ParameterOptions>) {
      out << documentedXml(completeParameters(loadParameters(request, comm).loxos));
      return success;
    } else {
      return runCommand(request, comm, out);
    }
  };
  try {
    return std::visit(run, parseCommandLine(argc, argv));
  } catch (const Error& error) {
    out << std::flush;
    errors << error.what() << std::endl;
    return exitStatusFor(error);
  }
}

}  // namespace Loxos::Tools
