# Objects are born, and fade within seconds. The experiments vary how fast, and how much of the demand is at one node.
topology: {from: abilene9, capacity: 300 Mb/s, delay: 5 ms}
catalog: {births: 25, lifetime: 10 s, size: 2 MB, chunk: 500 kB}
cache: {size: 200 MB}
demand: {rate: 25, zipf: 0.6, duration: 600 s}
warmup: 100 s
seeds: 3
