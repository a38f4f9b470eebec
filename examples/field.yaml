# The field's schemes on GEANT, with caches that hold 3% of the catalogue each. docs/schemes/field.md has the results.
topology: {from: geant22, capacity: 30 Mb/s, delay: 5 ms}
catalog: {objects: 1000, size: 100 kB, chunk: 50 kB, sources: all}
cache: {nodes: all, size: 3 MB}
demand: {nodes: all, rate: 10, zipf: 0.8, duration: 400 s}
warmup: 200 s
schemes: [lce-lru, lcd-lru, lfu, prob-lru, probcache, cl4m, edge-lru, nrr-lce, nrr-lcd, hash-routing,
          arc, slru, w-tinylfu, gdsf, belady, best-static, vip, enhanced-vip, mindelay, grd, gp, asf, pcon]
seeds: 3
