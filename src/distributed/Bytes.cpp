#include "distributed/Bytes.hpp"

namespace Loxos::Details {

Bytes::Bytes(std::size_t size) {
  if (size <= mostCounted) {
    count_ = static_cast<int>(size);
    return;
  }
  MPI_Datatype block = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(mostCounted), MPI_BYTE, &block);
  const std::size_t rest = size % mostCounted;
  const int counts[] = {static_cast<int>(size / mostCounted), static_cast<int>(rest)};
  const MPI_Aint starts[] = {0, static_cast<MPI_Aint>(size - rest)};
  MPI_Datatype types[] = {block, MPI_BYTE};
  MPI_Type_create_struct(2, counts, starts, types, &type_);
  MPI_Type_commit(&type_);
  MPI_Type_free(&block);
}

Bytes::~Bytes() {
  if (type_ != MPI_BYTE) {
    MPI_Type_free(&type_);
  }
}

}  // namespace Loxos::Details
