#include "sparse/DeviceRows.hpp"

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

DeviceRows::Draft::Draft(const Array<int>& sizes, Content content)
    : sizes(sizes),
      starts(
          zeros<std::ptrdiff_t>("Loxos::Slice::starts", roundUp(length(sizes), warpWidth) / warpWidth + 1)) {
  for (int slice = 0; slice + 1 < static_cast<int>(starts.size()); ++slice) {
    const int* first = sizes.data() + startOf(slice, warpWidth);
    const int longest = *std::max_element(first, first + min(warpWidth, length(sizes) - slice * warpWidth));
    starts(slice + 1) = starts(slice) + startOf(longest, warpWidth);
  }
  columns = zeros<int>("Loxos::Slice::columns", starts(starts.size() - 1));
  values = zeros<float>("Loxos::Slice::values", content == Content::Values ? columns.size() : 0);
}

DeviceRows::DeviceRows(const SparseRows& rows)
    : DeviceRows(
          rows.numRows(), rows.values.size() > 0 ? Content::Values : Content::Pattern,
          [&](int i) { return rows.rowSize(i); },
          [&](int i, const auto& add) {
            const RowView row = rows.row(i);
            for (int k = 0; k < row.size; ++k) {
              add(row.columns[k], row.values != nullptr ? row.values[k] : 0.0);
            }
          }) {}

void DeviceRows::take(const Draft& draft) {
  starts_ = DeviceArray(draft.starts);
  sizes_ = DeviceArray(draft.sizes);
  columns_ = DeviceArray(draft.columns);
  values_ = DeviceArray(draft.values);
  numEntries_ =
      sumOver<double>("Loxos::Slice::entries", length(draft.sizes), [&](int i) { return draft.sizes(i); });
}

SparseRows DeviceRows::toHost(const DeviceArray<double>& others) const {
  const auto starts = starts_.toHost();
  const auto sizes = sizes_.toHost();
  const auto columns = columns_.toHost();
  const auto values = values_.toHost();
  const auto wide = others.toHost();
  const DeviceRowsView layout{starts.data(), sizes.data(), columns.data(), values.data()};
  const Content content = values.size() + wide.size() > 0 ? Content::Values : Content::Pattern;
  return buildRows(
      "Loxos::Slice::fromDevice", Chunks(numRows()), content, numEntries_, [&](int, int i, RowWriter& out) {
        for (int k = 0; k < sizes(i); ++k) {
          const std::ptrdiff_t place = layout.placeOf(i, k);
          if (content == Content::Values) {
            out.addIf(columns(place) >= 0, columns(place), wide.size() > 0 ? wide(place) : values(place));
          } else {
            out.addIf(columns(place) >= 0, columns(place));
          }
        }
      });
}

}  // namespace Loxos::Details
