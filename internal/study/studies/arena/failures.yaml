# One link fails and returns, and then another fails for good.
topology: {from: abilene9, capacity: 200 Mb/s, delay: 2 ms}
catalog: {objects: 2000, size: 1 MB, chunk: 250 kB}
cache: {size: 300 objects}
demand: {rate: 40, zipf: 0.75, duration: 300 s}
events:
  - {at: 100 s, link: [KANS, SALT], state: down}
  - {at: 150 s, link: [KANS, SALT], state: up}
  - {at: 200 s, link: [NEWY, CHIC], state: down}
seeds: 3
