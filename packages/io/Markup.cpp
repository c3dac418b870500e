#include "io/Markup.hpp"

#include <map>

#include "io/Transcoder.hpp"

namespace Loxos::Tools {

std::string escapeMarkup(std::string_view text) {
  using namespace std::string_literals;
  const std::map<std::string, std::string> escapes{{"&", "&amp;"},        {"<", "&lt;"},
                                                   {">", "&gt;"},         {"\"", "&quot;"},
                                                   {"\xef\xbf\xbe", "?"}, {"\xef\xbf\xbf", "?"}};
  // iconv checks the code points only on the way to another encoding. The space ends a character that is cut.
  constexpr std::size_t width = 4;
  const std::string wide = Transcoder("UTF-8", "UTF-32BE", 1, "\0\0\0?"s).convert(std::string(text) + ' ');
  Transcoder narrow("UTF-32BE", "UTF-8", width);
  std::string escaped;
  for (std::size_t k = 0; k + width < wide.size(); k += width) {
    const std::string character = narrow.convert(wide.substr(k, width));
    const auto found = escapes.find(character);
    escaped += found != escapes.end() ? found->second : (character < " " ? "?" : character);
  }
  return escaped;
}

}  // namespace Loxos::Tools
