# Scaled VIP paper, section 5. It counts in slots, and a slot here is 1 s. The window is that of the VIP paper.
topology: {from: dtelekom68, capacity: 500 Mb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 50 kB, interest: 125 B, sources: all}
cache: {size: 2 GB}
demand: {nodes: all, zipf: 0.75, duration: 10000 s}
slot: 1 s
schemes:
  - {preset: scaled-vip, window: 5000}
  - {name: theta-2, preset: scaled-vip, theta: 2, window: 5000}
  - {name: theta-16, preset: scaled-vip, theta: 16, window: 5000}
  - {preset: vip, window: 5000}
  - {preset: lfu-ecmp, window: 5000}
  - {preset: lfu, window: 5000}
  - lce-lru
  - lce-unif
  - lce-bias
  - lcd-lru
  - potential-lru
sweep:
  demand.rate: [20, 40, 60]
seeds: 10
