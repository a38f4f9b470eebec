# An object is so small that 1% of it pays for little more than one note.
topology: {from: "grid(4, 4)", capacity: 1 Mb/s, delay: 1 ms}
catalog: {objects: 2000, size: 2 kB, interest: 50 B}
cache: {size: 100 objects}
demand: {rate: 45, zipf: 0.8, duration: 100 s}
seeds: 3
