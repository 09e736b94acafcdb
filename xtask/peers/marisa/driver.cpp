// Drives marisa with its default options, in memory.

#include <marisa.h>

#include "../protocol.hpp"

namespace {

std::vector<std::string> lines_of(const Bytes& list) {
    std::vector<std::string> lines;
    for (auto start = list.begin(); start < list.end();) {
        const auto end = std::find(start, list.end(), '\n');
        if (end > start) lines.emplace_back(start, end);
        start = end + (end < list.end());
    }
    return lines;
}

Reply answer(const marisa::Trie& trie, const std::string& operation, const Bytes& file) {
    const std::vector<std::string> queries = lines_of(file);
    const bool is_lookup = operation == "lookup";
    if (!is_lookup && operation != "list") throw std::runtime_error("no operation " + operation);
    std::vector<uint64_t> answers(queries.size());
    marisa::Agent agent;
    Reply reply;
    reply.units = is_lookup ? queries.size() : 0;
    reply.nanoseconds = nanoseconds_of([&] {
        for (size_t i = 0; i < queries.size(); i++) {
            agent.set_query(queries[i].data(), queries[i].size());
            if (is_lookup) answers[i] = trie.lookup(agent);
            while (!is_lookup && trie.predictive_search(agent)) {
                const marisa::Key& key = agent.key();
                answers[i] += key.length() + uint8_t(key[key.length() - 1]);
                reply.units++;
            }
        }
    });
    for (uint64_t word : answers) reply.absorb(word);
    return reply;
}

}  // namespace

int main(int argc, char** argv) {
    return drive(argc, argv, [](const Invocation& invocation) {
        marisa::Keyset keys;
        for (const std::string& key : lines_of(read_file(invocation.text))) {
            keys.push_back(key.data(), key.size());
        }
        marisa::Trie trie;
        trie.build(keys);
        serve_with(trie.io_size(), [&](const std::string& operation, const Bytes& file, size_t) {
            return answer(trie, operation, file);
        });
    });
}
