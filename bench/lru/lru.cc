// One LRU cache as anyone would write it: a hash map and a list. It replays an oracleGeneral trace and prints its hits.
//
//   lru TRACE OBJECTS
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <list>
#include <unordered_map>

int main(int argc, char** argv) {
  std::FILE* trace = argc == 3 ? std::fopen(argv[1], "rb") : nullptr;
  if (trace == nullptr) {
    std::fputs("usage: lru TRACE OBJECTS, with a trace that can be read\n", stderr);
    return 2;
  }
  const std::size_t capacity = std::strtoull(argv[2], nullptr, 10);

  std::list<std::uint64_t> newestFirst;
  std::unordered_map<std::uint64_t, std::list<std::uint64_t>::iterator> places;
  unsigned long long hits = 0;
  unsigned char record[24];  // a time of 4 bytes, an id of 8, a size of 4 and a position of 8
  while (std::fread(record, sizeof record, 1, trace) == 1) {
    std::uint64_t id;
    std::memcpy(&id, record + 4, sizeof id);
    if (auto found = places.find(id); found != places.end()) {
      ++hits;
      newestFirst.splice(newestFirst.begin(), newestFirst, found->second);
      continue;
    }
    newestFirst.push_front(id);
    places.emplace(id, newestFirst.begin());
    if (places.size() > capacity) {
      places.erase(newestFirst.back());
      newestFirst.pop_back();
    }
  }
  std::printf("%llu\n", hits);
}
