# tiers.yaml, with a cost for each admission and eviction.
topology: {from: abilene11, capacity: 80 Mb/s, delay: 0 s}
routing: equal-cost
catalog: {objects: 1000, size: 1 MB, interest: 0 B}
cache:
  tiers:
    - {size: 5 objects, read: 20, admit_cost: 4, evict_cost: 2}
    - {size: 100 objects, read: 10, admit_cost: 2, evict_cost: 1}
demand: {rate: 10, zipf: 0.75, duration: 100 s}
aggregation: false
slot: 1 s
schemes: [price, {preset: tiered-vip, window: 100}, tiered-lfu]
sweep: {schemes.omega: [0, 0.05, 0.1, 0.2, 0.5, 1, 3, 10, 30, 100, 300]}
seeds: 3
