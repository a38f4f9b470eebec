# VIP paper, section VII. The capacity and the number of objects are assumed.
topology: {from: service8, capacity: 500 Mb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 50 kB, interest: 125 B, sources: CHAIN1}
cache: {nodes: [CHAIN2, CHAIN3, CHAIN4, "CONSUMER*"], size: 5 GB}
demand: {nodes: "CONSUMER*", zipf: 0.75, duration: 100 s}
slot: 80 ms
schemes: [{preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, {preset: lfu, window: 5000},
  lce-lru, lce-unif, lce-bias, lcd-lru, {preset: age, base_age: 60 s}, potential-lru]
sweep:
  demand.rate: [10, 20, 30, 40]
seeds: 10
