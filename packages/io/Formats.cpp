#include "io/Formats.hpp"

#include <algorithm>
#include <filesystem>
#include <iomanip>

#include "io/HypreReader.hpp"
#include "io/MatrixMarketParser.hpp"
#include "io/PetscReader.hpp"
#include "io/TarArchive.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

bool endsWith(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

/// The first bytes, which the source will give again. It may be a pipe.
std::string peekInto(ByteSource& source) {
  std::string start(1024, '\0');
  try {
    start.resize(source.read(start.data(), start.size()));
  } catch (const Error& error) {
    throw Error(concat("Loxos: ", source.name, ", line 1: ", error.what(), '.'));
  }
  source.read = [rest = source.read, left = start](char* buffer, std::size_t count) mutable {
    const std::size_t got = left.copy(buffer, count);
    left.erase(0, got);
    return got + (got < count ? rest(buffer + got, count - got) : 0);
  };
  return start;
}

/// Its third line begins with a type such as RSA, and then has the sizes.
bool isHarwellBoeing(const std::string& start) {
  const std::size_t second = start.find('\n');
  const std::size_t third = second == std::string::npos ? second : start.find('\n', second + 1);
  const std::string type = third == std::string::npos ? "" : lowerCase(start.substr(third + 1, 4));
  const auto isOneOf = [&](std::size_t k, std::string_view letters) {
    return letters.find(type[k]) != std::string_view::npos;
  };
  return type.size() == 4 && start.find_first_not_of(" 0123456789\r", second + 1) == third &&
         isOneOf(0, "rcpiq") && isOneOf(1, "suhzr") && isOneOf(2, "ae") && type[3] == ' ';
}

void refuseOtherFormats(const std::string& start, const std::string& name) {
  const auto begins = [&](std::string_view mark) { return start.compare(0, mark.size(), mark) == 0; };
  const auto refuse = [&](const char* format, const std::string& remedy) {
    throw Error(concat("Loxos: ", name, " is ", format, ", which Loxos does not read. ", remedy));
  };
  const auto inPython = [&](const char* load, const char* pick = "") {
    return concat(
        "Convert it with: python3 -c \"import numpy, scipy.io, scipy.sparse; scipy.io.mmwrite('A.mtx', ",
        load, "('", name, "')", pick, ")\"");
  };
  if (begins("MATLAB 7.3")) {
    refuse("a MATLAB 7.3 file",
           "In MATLAB, save it again with save('A.mat', 'A', '-v7'), which SciPy can convert.");
  } else if (begins("MATLAB 5.0")) {
    refuse("a MATLAB file", "Put your variable's name for ['A']. " + inPython("scipy.io.loadmat", "['A']"));
  } else if (begins("\x93NUMPY")) {
    refuse("a NumPy array", inPython("numpy.column_stack([numpy.load", "])"));
  } else if (begins("PK\x03\x04") && start.find(".npy") != std::string::npos) {
    refuse("a NumPy archive, as SciPy saves a sparse matrix", inPython("scipy.sparse.load_npz"));
  } else if (isHarwellBoeing(start)) {
    refuse("a Harwell-Boeing file",
           "The SuiteSparse collection has each matrix as Matrix Market too. If its type is RUA: " +
               inPython("scipy.io.hb_read"));
  }
}

/// The collection stores NAME/NAME.mtx, and beside it NAME_b.mtx for the right-hand sides and others like it.
ByteSource suiteSparseMember(const ByteSource& archive, Wanted wanted) {
  const char* ending = wanted == Wanted::Matrix ? ".mtx" : "_b.mtx";
  const auto member = memberOf(archive, [&](const std::filesystem::path& path) {
    const std::string folder = path.parent_path().filename();
    return folder.empty() || folder == "." ? endsWith(path.string(), ending)
                                           : path.filename() == folder + ending;
  });
  if (!member) {
    throw Error(concat("Loxos: the archive ", archive.name, " holds no NAME/NAME", ending,
                       ". Take the collection's Matrix Market download, or unpack it and name the file."));
  }
  return *member;
}

}  // namespace

std::unique_ptr<EntryReader> entriesIn(ByteSource source, Wanted wanted) {
  const std::string start = peekInto(source);
  if (isPetscBinary(start)) {
    return wanted == Wanted::Matrix ? petscMatrixIn(std::move(source)) : petscVectorsIn(std::move(source));
  }
  refuseOtherFormats(start, source.name);
  return std::make_unique<MatrixMarketParser>(isTarArchive(start) ? suiteSparseMember(source, wanted)
                                                                  : source);
}

std::unique_ptr<EntryReader> entriesInFile(const std::string& path, Wanted wanted) {
  const std::string firstPart = ".00000";
  const auto exists = [](const std::string& name) {
    std::error_code unknown;
    return std::filesystem::exists(name, unknown);
  };
  const std::string stem = endsWith(path, firstPart) ? path.substr(0, path.size() - firstPart.size()) : path;
  if (!exists(stem + firstPart) || (stem == path && exists(path))) {
    return entriesIn(openFile(path), wanted);
  }
  return hypreEntriesIn([=](int rank) {
    const std::string name = concat(stem, '.', std::setw(5), std::setfill('0'), rank);
    return exists(name) ? std::optional(openFile(name)) : std::nullopt;
  });
}

}  // namespace Loxos::Tools
