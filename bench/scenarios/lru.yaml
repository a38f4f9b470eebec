# One LRU cache in front of one server. The lru section sets the trace and the size, which ../lru/lru.cc also gets.
topology: {from: line(2), capacity: 100 Gb/s}
catalog: {sources: [1]}
cache: {nodes: [0]}
demand: {nodes: [0]}
schemes: [lce-lru]
