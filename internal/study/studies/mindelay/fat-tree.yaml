# MinDelay paper, section V. Its baseline BP is VIP without aggregation, with the VIP paper's window.
topology: {from: mindelay-fat-tree, capacity: 50 Mb/s}
catalog:
  objects: 5000
  size: 500 kB
  interest: 1.25 kB
  sources: [[S1, S2, S3, S4, S5, S6, S7, S8], [S9, S10, S11, S12, S13, S14, S15, S16]]
cache: {nodes: ["C*", "A*", "E*"], size: 250 objects}
demand: {nodes: "C*", zipf: 0.75, duration: 1000 s}
aggregation: false
slot: 2 s
schemes: [mindelay, {name: bp, preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, lfum-pi, lfum-rtt]
sweep:
  demand.rate: [20, 40, 60, 70, 80, 100]
seeds: 10
