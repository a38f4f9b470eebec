# MinDelay paper, section V. Its baseline BP is VIP without aggregation, with the VIP paper's window.
topology: {from: geant22, capacity: 50 Mb/s}
catalog:
  objects: 5000
  size: 500 kB
  interest: 1.25 kB
  sources: all
cache: {size: 500 objects}
demand: {nodes: all, zipf: 0.75, duration: 1000 s}
aggregation: false
slot: 2 s
schemes: [mindelay, {name: bp, preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, lfum-pi, lfum-rtt]
sweep:
  demand.rate: [5, 10, 15, 20, 25, 30]
seeds: 10
