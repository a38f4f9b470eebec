# Cache the Queues, section VI-A. The link delay is assumed; chunks and buffers are those of Table III.
topology: {from: two-bottlenecks, delay: 1 ms, buffer: 8 MB}
catalog:
  - {name: prefix1, sources: "6", <<: &content {objects: 2000, size: 50 MB, chunk: 200 kB}}
  - {name: prefix2, sources: "7", <<: *content}
  - {name: prefix3, sources: "9", <<: *content}
cache: {nodes: "2", size: 2 GB}
demand:
  - {name: prefix1, catalog: prefix1, nodes: "3", <<: &users {rate: 3, zipf: 0.8, duration: 3000 s}}
  - {name: prefix2, catalog: prefix2, nodes: "4", <<: *users}
  - {name: prefix3, catalog: prefix3, nodes: "1", <<: *users}
loss: {lifetime: 4 s}
schemes: [{preset: cost-queuedelay, period: 250 s}, {preset: popular-vip, window: 5000}, lce-queuedelay]
seeds: 5
