# East and west want different catalogues, of unequal sizes.
topology: {from: abilene9, capacity: 500 Mb/s, delay: 0 s}
catalog:
  - {name: east, objects: 2000, size: 5 MB, chunk: 1 MB}
  - {name: west, objects: 2000, size: 2 MB, chunk: 1 MB}
cache: {size: 2 GB}
demand:
  - {name: east, catalog: east, nodes: [NEWY, WASH, CHIC, ATLA], rate: 35, zipf: 0.8, duration: 300 s}
  - {name: west, catalog: west, nodes: [SEAT, LOSA, SALT], rate: 70, zipf: 0.7, duration: 300 s}
slot: 200 ms
seeds: 3
