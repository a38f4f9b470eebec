# Cache the Queues, section VI-C and Table III. The link delay, the places of users and sources,
# and every rate but the first are assumed. 0.32 requests a second at each of 315 nodes are the paper's 100.
topology: {from: isp315, capacity: 5 Gb/s, capacity_by: weight, metric: weight, delay: 1 ms, buffer: 8 MB}
catalog: {objects: 10000, size: 50 MB, chunk: 200 kB}
cache: {size: 2.5 GB}
demand: {zipf: 0.8, duration: 1000 s}
loss: {lifetime: 4 s}
schemes: [{preset: cost-queuedelay, period: 250 s}, {preset: vol-queuedelay, period: 250 s}, lce-queuedelay, {preset: popular-vip, window: 5000}, lce-pi, lce-rtt, lce-singlepath]
sweep:
  demand.rate: [0.32, 0.64, 0.96]
seeds: 10
