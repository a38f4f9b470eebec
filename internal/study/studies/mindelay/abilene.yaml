# MinDelay paper, section V. Its baseline BP is VIP without aggregation, with the VIP paper's window.
topology: {from: mindelay-abilene}
catalog:
  objects: 5000
  size: 500 kB
  interest: 1.25 kB
  sources: ["1", "5", "8"]
cache: {nodes: &users ["0", "2", "3", "4", "6", "7", "9", "10"], size: 500 objects}
demand: {nodes: *users, zipf: 0.75, duration: 1000 s}
aggregation: false
slot: 2 s
schemes: [mindelay, {name: bp, preset: vip, window: 5000}, {preset: lfu-ecmp, window: 5000}, lfum-pi, lfum-rtt]
sweep:
  demand.rate: [10, 20, 30, 40, 60, 80]
seeds: 10
