#include "distributed/FetchRows.hpp"

namespace Loxos::Details {
namespace {

/// Sends read(k) for each entry k of the rows that others want, and passes what arrives to store(k, item),
/// for each entry k of `ghosts`. On levels with long rows these are many, so they are copied as little as
/// possible.
template <class Read, class Store>
void fetchEntries(const SparseRows& rows, const Halo& wanted, const SparseRows& ghosts, const Read& read,
                  const Store& store) {
  using Item = decltype(read(0));
  const Array<int>& sent = wanted.sentPoints();
  const Array<int>& received = wanted.receivedPoints();
  const auto ghostRow = [&](int r) { return received(r) - wanted.numOwned(); };
  std::vector<std::size_t> sentStarts(sent.size() + 1);
  for (int r = 0; r < length(sent); ++r) {
    sentStarts[r + 1] = sentStarts[r] + rows.rowSize(sent(r));
  }
  const auto receivedStarts =
      offsetsOf("Loxos::Fetch::starts", length(received), [&](int r) { return ghosts.rowSize(ghostRow(r)); });
  const auto outgoing = uninitialized<Item>("Loxos::Fetch::outgoing", sentStarts.back());
  const auto incoming = uninitialized<Item>("Loxos::Fetch::incoming", ghosts.numEntries());
  forEach("Loxos::Fetch::pack", length(sent), [&](int r) {
    for (int k = 0; k < rows.rowSize(sent(r)); ++k) {
      outgoing(sentStarts[r] + k) = read(rows.offsets(sent(r)) + k);
    }
  });
  std::vector<Network::Request> requests;
  requests.reserve(wanted.senders().size() + wanted.receivers().size());
  for (const auto& [rank, first, count] : wanted.senders()) {
    const std::size_t items = receivedStarts(first + count) - receivedStarts(first);
    requests.push_back(
        wanted.comm().startReceive(incoming.data() + receivedStarts(first), items * sizeof(Item), rank));
  }
  for (const auto& [rank, first, count] : wanted.receivers()) {
    const std::size_t items = sentStarts[first + count] - sentStarts[first];
    requests.push_back(
        wanted.comm().startSend(outgoing.data() + sentStarts[first], items * sizeof(Item), rank));
  }
  for (const Network::Request request : requests) {
    wanted.comm().wait(request);
  }
  for (int r = 0; r < length(received); ++r) {
    for (int k = 0; k < ghosts.rowSize(ghostRow(r)); ++k) {
      store(ghosts.offsets(ghostRow(r)) + k, incoming(receivedStarts(r) + k));
    }
  }
}

}  // namespace

SparseRows fetchRows(const Matrix& M, const Halo& wanted, GhostNumbering& numbering, Content content) {
  const auto sizes = uninitialized<int>("Loxos::Fetch::sizes", wanted.size());
  for (const int i : toVector(wanted.sentPoints())) {
    sizes(i) = M.rows.rowSize(i);
  }
  wanted.exchange(sizes);
  SparseRows ghosts;
  ghosts.offsets = offsetsOf("Loxos::Fetch::offsets", wanted.numGhosts(),
                             [&](int r) { return sizes(wanted.numOwned() + r); });
  ghosts.columns = uninitialized<int>("Loxos::Fetch::columns", ghosts.offsets(wanted.numGhosts()));
  fetchEntries(
      M.rows, wanted, ghosts, [&](int k) { return M.columns.globalId(M.rows.columns(k)); },
      [&](int k, GlobalId column) { ghosts.columns(k) = numbering.localIndex(column); });
  if (content == Content::Values) {
    ghosts.values = uninitialized<double>("Loxos::Fetch::values", ghosts.columns.size());
    fetchEntries(
        M.rows, wanted, ghosts, [&](int k) { return M.rows.values(k); },
        [&](int k, double value) { ghosts.values(k) = value; });
  }
  return ghosts;
}

}  // namespace Loxos::Details
