#pragma once

#include <stdexcept>

namespace Loxos {

/// Bad input or misuse. It is thrown on every rank, and the object that threw it stays usable.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace Loxos
