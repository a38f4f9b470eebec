# A tree of users behind one bottleneck. There is no choice of path, so only caching can help.
topology: {from: service8, capacity: 500 Mb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 500 kB, sources: [CHAIN1]}
cache: {size: 500 objects}
demand: {nodes: "CONSUMER*", rate: 10, zipf: 0.75, duration: 500 s}
seeds: 3
