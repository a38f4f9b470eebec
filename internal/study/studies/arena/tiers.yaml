# The multi-tier paper's setting, where a cache's own read queue is the bottleneck.
topology: {from: abilene11, capacity: 80 Mb/s, delay: 0 s}
routing: equal-cost
catalog: {objects: 1000, size: 1 MB, interest: 0 B}
cache:
  tiers: [{size: 5 objects, read: 20}, {size: 100 objects, read: 10}]
demand: {rate: 10, zipf: 0.75, duration: 100 s}
aggregation: false
slot: 1 s
schemes: [price, tiered-vip, tiered-lfu, vip, mindelay, lfu-ecmp]
seeds: 3
