#pragma once

#include <string>

namespace Loxos::Tools {

/// While it lives, a signal that ends the program removes the file first. Only one may live at a time.
class RemovalOnSignal {
 public:
  explicit RemovalOnSignal(std::string path);
  ~RemovalOnSignal();
  RemovalOnSignal(const RemovalOnSignal&) = delete;
  RemovalOnSignal& operator=(const RemovalOnSignal&) = delete;

 private:
  std::string path_;
};

}  // namespace Loxos::Tools
