# MinDelay's home ground: objects of one chunk, and no aggregation.
topology: {from: geant22, capacity: 50 Mb/s, delay: 0 s}
catalog: {objects: 5000, size: 500 kB, interest: 1.25 kB}
cache: {size: 500 objects}
demand: {rate: 15, zipf: 0.75, duration: 1000 s}
slot: 500 ms
aggregation: false
seeds: 3
