# A dense network, where most nodes have many next hops.
topology: {from: dtelekom68, capacity: 200 Mb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 500 kB}
cache: {size: 400 objects}
demand: {rate: 30, zipf: 0.75, duration: 100 s}
slot: 500 ms
seeds: 3
