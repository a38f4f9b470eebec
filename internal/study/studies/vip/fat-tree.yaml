# VIP paper, section VII. The capacity and the number of objects are assumed.
topology: {from: vip-fat-tree, capacity: 1 Gb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 50 kB, interest: 125 B, sources: "REPO*"}
cache:
  - {nodes: [SW1, SW2, SW3, SW4, SW5], size: 1 GB}
  - {nodes: [SW6, SW7, SW8, SW9], size: 125 MB}
demand: {nodes: "CONSUMER*", zipf: 0.75, duration: 100 s}
slot: 40 ms
schemes: [{preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, {preset: lfu, window: 5000},
  lce-lru, lce-unif, lce-bias, lcd-lru, {preset: age, base_age: 60 s}, potential-lru]
sweep:
  demand.rate: [10, 20, 30, 40, 50, 60]
seeds: 10
