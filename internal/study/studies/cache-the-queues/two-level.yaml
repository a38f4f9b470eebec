# Cache the Queues, section VI-B. The request rates, the cache sizes and the link delay are assumed.
topology: {from: two-level, delay: 1 ms, buffer: 8 MB}
routing: equal-cost
catalog:
  - {name: prefix1, sources: "8", <<: &content {objects: 2000, size: 50 MB, chunk: 200 kB}}
  - {name: prefix2, sources: "9", <<: *content}
cache: {nodes: "6"}
demand:
  - {name: prefix1, catalog: prefix1, nodes: "1", <<: &users {rate: 6, zipf: 0.8, duration: 3000 s}}
  - {name: prefix2, catalog: prefix2, nodes: "2", <<: *users}
warmup: 1500 s
loss: {lifetime: 4 s}
schemes: [{preset: cost-queuedelay, period: 250 s}]
sweep:
  cache.size: [0 GB, 2 GB, 4 GB, 8 GB]
seeds: 5
