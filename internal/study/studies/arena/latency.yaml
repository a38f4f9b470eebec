# Links are nearly idle, so delay is propagation.
topology: {from: geant34, capacity: 10 Gb/s, delay: 5 ms}
catalog: {objects: 20000, size: 100 kB, chunk: 10 kB}
cache: {size: 200 objects}
demand: {rate: 20, zipf: 0.9, duration: 100 s}
seeds: 3
