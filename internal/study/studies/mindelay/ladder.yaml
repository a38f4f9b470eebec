# MinDelay paper, section V. Its baseline BP is VIP without aggregation, with the VIP paper's window.
topology: {from: mindelay-ladder, capacity: 50 Mb/s}
catalog:
  objects: 5000
  size: 500 kB
  interest: 1.25 kB
  sources: D3
cache: {nodes: ["A*", "B*", "C*", D1, D2], size: 250 objects}
demand: {nodes: "A*", zipf: 0.75, duration: 1000 s}
aggregation: false
slot: 2 s
schemes: [mindelay, {name: bp, preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, lfum-pi, lfum-rtt]
sweep:
  demand.rate: [4, 8, 12, 16, 20, 24]
seeds: 10
