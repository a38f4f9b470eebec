# yaml-language-server: $schema=weir.schema.json
# For an editor to complete and check keys, run `weir schema > weir.schema.json` beside this file.
#
# VIP and price against the classic schemes on Abilene, in the setting of the VIP paper.
# Run it with `weir run FILE`. Change a key for one run with, say, `--set demand.rate=60`.
# `weir list` shows the schemes, their parameters and the topologies.

topology:
  from: abilene9        # a built-in, a generator such as line(5), or a file; paths are relative to this file
  capacity: 500 Mb/s    # each direction, for links that the topology gives none
  delay: 0 s
  buffer: unlimited     # or a size for each direction of a link, such as 50 MB
routing: loop-free      # or equal-cost, single

catalog:
  objects: 3000         # named 0, 1, ... by falling popularity
  size: 5 MB
  chunk: 500 kB         # the paper has 50 kB, which is ten times as many packets
  interest: 125 B
  sources: all          # each object's source is drawn from these nodes

cache:                  # leave out for no caches
  nodes: all            # or a list, such as [NEWY, CHIC]
  size: 5 GB            # or 1000 objects

demand:
  nodes: all
  rate: 100             # requests per node and second, Poisson
  zipf: 0.75
  duration: 100 s
  # trace: requests.csv # instead of zipf and duration: time,node,object[,size]

warmup: 0 s             # requests made before this are not counted
slot: 80 ms             # how often neighbours exchange messages
# loss: {lifetime: 4 s} # real timers, which a long queue trips too; without them only what was lost is asked for again

# events:
#   - {at: 30 s, link: [NEWY, WASH], state: down}
#   - {at: 50 s, popularity: reshuffle}

schemes:
  - price
  - vip
  - lfu-ecmp
  - lfu
  - lce-lru
  - lce-unif
  - lcd-lru
  - potential-lru
  - no-cache
  # - {name: vip-w100, preset: vip, window: 100}
  # - {name: mine, forwarding: ecmp, caching: lru}

# sweep:
#   demand.rate: [20, 60, 100]

# figures:
#   - {y: p99_completion_s, y_scale: log, width: 8.5 cm}

seeds: 3                # 1, 2 and 3; or a list
