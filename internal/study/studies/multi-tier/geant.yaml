# Multi-tier VIP paper, section VI. A link carries 10 objects a second.
topology: {from: geant34, capacity: 80 Mb/s, delay: 0 s}
routing: equal-cost
catalog: {objects: 1000, size: 1 MB, interest: 0 B}
cache:
  tiers:
    - {size: 5 objects, read: 20, admit_cost: 4, evict_cost: 2}
    - {size: 100 objects, read: 10, admit_cost: 2, evict_cost: 1}
demand: {rate: 10, zipf: 0.75, duration: 100 s}
aggregation: false
slot: 1 s
schemes:
  - {preset: tiered-vip, window: 100}
  - tiered-lfu
  - lfu-ecmp
  - {name: lru, forwarding: lrt, caching: lru}
  - {name: fifo, forwarding: lrt, caching: fifo}
  - {name: random, forwarding: lrt, caching: random}
  - {name: none, forwarding: lrt, caching: none}
seeds: 10
