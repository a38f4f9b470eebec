# Like one site's log: a few icons that everyone wants, pages that one place reads for a while, and rare large files.
topology: {from: abilene9, capacity: 20 Mb/s, delay: 5 ms}
catalog:
  - {name: icons, objects: 200, size: 3 kB, sources: [WASH]}
  - {name: pages, births: 2, lifetime: 20 s, locality: 0.5, size: 30 kB, sources: [WASH]}
  - {name: files, objects: 300, size: 400 kB, chunk: 100 kB, sources: [WASH]}
cache: {size: 1 MB}
demand:
  - {name: icons, catalog: icons, rate: 5, zipf: 1.1, duration: 200 s}
  - {name: pages, catalog: pages, rate: 3, zipf: 0.7, duration: 200 s}
  - {name: files, catalog: files, rate: 0.3, zipf: 0.8, duration: 200 s}
seeds: 3
