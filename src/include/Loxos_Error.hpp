#pragma once

#include <stdexcept>

namespace Loxos {

/// Bad input or misuse. It is thrown on every rank, and the object that threw it stays usable.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A failure that is not the input's fault, such as one that LAPACK reports.
class InternalError : public Error {
 public:
  using Error::Error;
};

}  // namespace Loxos
