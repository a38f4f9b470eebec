# Five caches in a row. The ProbCache of main.go makes the same choices here as the built-in one.
topology: {from: line(6), capacity: 100 Mb/s, delay: 1 ms}
catalog: {objects: 1000, size: 10 kB, sources: [5]}
cache: {nodes: [0, 1, 2, 3, 4], size: 20 objects}
demand: {nodes: [0], rate: 20, zipf: 0.8, duration: 1000 s}
warmup: 200 s
schemes: [{name: mine, caching: mine}, probcache, lce-lru]
