// Drives SDSL's cst_sada with its default parts. The one setting is cst-sada.

#include <sdsl/suffix_trees.hpp>

#include "index.hpp"

namespace {

using Tree = sdsl::cst_sada<>;
using Node = Tree::node_type;

Reply answer(const Tree& tree, const std::string& operation, const Bytes& queries, size_t) {
    std::vector<uint64_t> rows(queries.size() / sizeof(uint64_t));
    std::memcpy(rows.data(), queries.data(), rows.size() * sizeof(uint64_t));
    std::vector<Node> leaves;
    // SDSL counts leaves from 1.
    for (uint64_t row : rows) leaves.push_back(tree.select_leaf(row + 1));

    Reply reply;
    reply.units = rows.size() / 2;
    std::vector<Node> nodes(reply.units);
    std::vector<uint64_t> found(reply.units);
    const auto time = [&](auto step) {
        reply.nanoseconds = nanoseconds_of([&] {
            for (size_t i = 0; i < found.size(); i++) found[i] = step(i);
        });
    };
    time([&](size_t i) { return tree.lca(leaves[2 * i], leaves[2 * i + 1]); });
    std::copy(found.begin(), found.end(), nodes.begin());

    if (operation == "depth") {
        time([&](size_t i) { return tree.depth(nodes[i]); });
        // A leaf's depth includes the sentinel.
        for (size_t i = 0; i < found.size(); i++) reply.absorb(found[i] - tree.is_leaf(nodes[i]));
        return reply;
    }
    if (operation == "parent") {
        time([&](size_t i) { return tree.parent(nodes[i]); });
    } else if (operation == "link") {
        time([&](size_t i) { return tree.sl(nodes[i]); });
    } else if (operation != "ancestor") {
        throw std::runtime_error("no operation " + operation);
    }
    for (Node node : found) {
        reply.absorb(tree.lb(node));
        reply.absorb(tree.rb(node) + 1);
    }
    return reply;
}

}  // namespace

int main(int argc, char** argv) {
    return drive(argc, argv, [](const Invocation& invocation) { run<Tree>(invocation, answer); });
}
