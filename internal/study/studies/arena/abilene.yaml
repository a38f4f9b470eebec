# Large objects on a small backbone. The experiments vary the load, the length and the events.
topology: {from: abilene9, capacity: 500 Mb/s, delay: 0 s}
catalog: {objects: 3000, size: 5 MB, chunk: 500 kB}
cache: {size: 1000 objects}
demand: {rate: 50, zipf: 0.75, duration: 900 s}
slot: 200 ms
seeds: 3
