// Building and serving any structure of SDSL.

#pragma once

#include <sdsl/construct.hpp>

#include "../protocol.hpp"

template <class Index>
void build(const Invocation& invocation) {
    // SDSL builds through temporary files, which belong beside the index.
    const auto directory = std::filesystem::absolute(invocation.index).parent_path();
    sdsl::cache_config temporary_files(true, directory.string());
    Index index;
    const uint64_t nanoseconds =
        nanoseconds_of([&] { sdsl::construct(index, invocation.text, temporary_files, 1); });
    if (!sdsl::store_to_file(index, invocation.index)) {
        throw std::runtime_error("cannot write " + invocation.index);
    }
    std::cout << nanoseconds << ' ' << peak_resident_bytes() << std::endl;
}

template <class Index, class Answer>
void serve(const Invocation& invocation, Answer answer) {
    Index index;
    if (!sdsl::load_from_file(index, invocation.index)) {
        throw std::runtime_error("cannot read " + invocation.index);
    }
    serve_with(std::filesystem::file_size(invocation.index),
               [&](const std::string& operation, const Bytes& queries, size_t width) {
                   return answer(index, operation, queries, width);
               });
}

template <class Index, class Answer>
void run(const Invocation& invocation, Answer answer) {
    if (invocation.mode == "build") return build<Index>(invocation);
    if (invocation.mode == "serve") return serve<Index>(invocation, answer);
    throw std::runtime_error("the mode is build or serve, not " + invocation.mode);
}
