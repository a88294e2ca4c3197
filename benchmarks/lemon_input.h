// The file that the LEMON drivers read: 64-bit nodes and arcs, then all tails, heads and weights.

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

struct Input {
    int nodes, arcs;
    std::vector<long long> tail, head, weight;
    std::chrono::steady_clock::time_point start;

    Input(int argc, char** argv) {
        if (argc != 2) std::exit(2);
        std::ifstream file(argv[1], std::ios::binary);
        const auto size = read(file, 2);
        nodes = size[0], arcs = size[1];
        tail = read(file, arcs), head = read(file, arcs), weight = read(file, arcs);
        if (!file) std::exit(2);
        start = std::chrono::steady_clock::now();
    }

    // Prints the seconds since the file was read, and the answer.
    void report(long long answer) const {
        const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
        std::printf("%.6f %lld\n", took.count(), answer);
    }

    static std::vector<long long> read(std::ifstream& file, long long count) {
        std::vector<long long> values(count);
        file.read(reinterpret_cast<char*>(values.data()), count * sizeof(long long));
        return values;
    }
};
