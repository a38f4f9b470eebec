# Objects of three sizes fade over a minute, and half of the requests for each are set aside for one node.
topology: {from: abilene9, capacity: 300 Mb/s, delay: 5 ms}
catalog:
  - {name: small, births: 10, lifetime: 60 s, locality: 0.5, size: 600 kB, chunk: 500 kB}
  - {name: medium, births: 10, lifetime: 60 s, locality: 0.5, size: 2 MB, chunk: 500 kB}
  - {name: large, births: 5, lifetime: 60 s, locality: 0.5, size: 5 MB, chunk: 500 kB}
cache: {size: 200 MB}
demand:
  - {name: small, catalog: small, rate: 10, zipf: 0.6, duration: 600 s}
  - {name: medium, catalog: medium, rate: 10, zipf: 0.6, duration: 600 s}
  - {name: large, catalog: large, rate: 5, zipf: 0.6, duration: 600 s}
warmup: 100 s
seeds: 3
