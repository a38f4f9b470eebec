# Like a CDN's log: most objects are asked for once, and the links are nearly idle.
topology: {from: "tree(2, 2)", capacity: 100 Mb/s, delay: 5 ms}
catalog:
  - {name: small, births: 25, lifetime: 100 s, size: 3 kB, sources: [root]}
  - {name: large, births: 10, lifetime: 100 s, size: 60 kB, sources: [root]}
cache: {size: 8 MB}
demand:
  - {name: small, catalog: small, nodes: leaves, rate: 9, zipf: 0.8, duration: 1000 s}
  - {name: large, catalog: large, nodes: leaves, rate: 3.5, zipf: 0.8, duration: 1000 s}
seeds: 3
