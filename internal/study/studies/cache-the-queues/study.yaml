# The keys of this file are described in docs/studies.md.
title: Cache the Queues (Nguyen, Sugiyama and Tagami, ITC 28, 2016)
notes:
  - link delays (1 ms), Vegas's limits (2 and 4 chunks), the rates of two-level and the higher rates of isp are assumed
  - Algorithm 1 has timeouts, whose length (4 s) is assumed; popular-vip has the VIP paper's window
  - caches admit an object at its first chunk, and routes are loop-free by weight where the paper's follow maximum flows
quick: [seeds=3]
experiments:
  - name: two-bottlenecks
    title: Two bottlenecks (reconstructed)
    quick: [demand.duration=500 s]
    figures:
      - name: completion
        kind: distribution
        x: {label: Completion time, unit: s}
        y: {label: Share of requests, of: [completion(prefix1), completion(prefix2), completion(prefix3)], names: [prefix 1, prefix 2, prefix 3]}
    claims:
      - claim: congestion-cost caching completes prefix 1 soonest
        paper: lower
        measure: completion(prefix1)
        of: cost-queuedelay
        against: &rivals [popular-vip, lce-queuedelay]
      - claim: congestion-cost caching completes prefix 2 soonest
        paper: lower
        measure: completion(prefix2)
        of: cost-queuedelay
        against: *rivals
      - claim: congestion-cost caching completes prefix 3 soonest
        paper: lower
        measure: completion(prefix3)
        of: cost-queuedelay
        against: *rivals
      - claim: under congestion-cost caching, prefix 3 takes about as long as prefix 1
        paper: equal
        measure: completion(prefix3)
        of: cost-queuedelay
        against_measure: completion(prefix1)

  - name: rate-doubles
    title: Two bottlenecks (reconstructed)
    scenario: two-bottlenecks.yaml
    set: ["events={at: 1500 s, rate: 6, class: prefix3}"]
    quick: [demand.duration=600 s, events.at=300 s, schemes.period=50 s]
    figures:
      - {name: share, kind: time, x: {label: Time, unit: s}, y: {label: Prefix 3's share of the cache, of: ["cache_share(prefix3, 0, 1)"]}}
    claims:
      - claim: prefix 3 holds 0.65 of the cache before its rate doubles
        paper: 0.65
        measure: cache_share(prefix3, 0.25, 0.5)
        of: cost-queuedelay
        neutral: 0.5
      - claim: prefix 3 holds 0.8 of the cache afterwards
        paper: 0.8
        measure: cache_share(prefix3, 0.75, 1)
        of: cost-queuedelay
        neutral: 0.5
      - claim: that share rises, by 0.8 / 0.65
        paper: 1.23
        measure: cache_share(prefix3, 0.75, 1)
        of: cost-queuedelay
        against_measure: cache_share(prefix3, 0.25, 0.5)
      - claim: prefix 3 gets less of the cache under POP and LCE
        paper: higher
        measure: cache_share(prefix3, 0.75, 1)
        of: cost-queuedelay
        against: *rivals

  - name: two-level
    title: Two levels (reconstructed)
    quick: [demand.duration=400 s, warmup=200 s, "sweep.cache.size=[0 GB, 2 GB, 8 GB]"]
    figures:
      - name: delay
        x: &size {label: Cache at router 6, unit: GB}
        y: {label: Queueing delay at router 3, unit: s, of: ["path_wait(5, 3)", "path_wait(6, 3)"], names: [through 5, through 6]}
      - name: traffic
        x: *size
        y:
          label: Share
          of: ["data_share(5, 3)", "data_share(6, 3)", "cache_share(prefix1, 0.5, 1)"]
          names: [traffic through 5, traffic through 6, prefix 1 in the cache]
    claims:
      - claim: without a cache, router 3 splits its traffic equally
        paper: equal
        measure: data_share(6, 3)
        of: cost-queuedelay
        against_measure: data_share(5, 3)
        at: [0 GB]
      - claim: a cache at router 6 draws traffic to its path
        paper: higher
        measure: data_share(6, 3)
        of: cost-queuedelay
        at: [2 GB, 8 GB]
        against_at: 0 GB
      - claim: a larger cache draws more
        paper: higher
        measure: data_share(6, 3)
        of: cost-queuedelay
        at: [8 GB]
        against_at: 2 GB
      - claim: almost all of the cache goes to the costly prefix 1
        paper: 1
        measure: cache_share(prefix1, 0.5, 1)
        of: cost-queuedelay
        neutral: 0.5
        at: [2 GB, 8 GB]
      - claim: the two paths have the same queueing delay
        paper: equal
        measure: path_wait(6, 3)
        of: cost-queuedelay
        against_measure: path_wait(5, 3)

  - name: isp
    title: ISP
    rocketfuel: true
    # The buffers grow with the chunks, because Vegas counts its queue in chunks.
    quick: [demand.duration=8 s, catalog.chunk=2 MB, topology.buffer=80 MB, "sweep.demand.rate=[0.32, 0.96]"]
    figures:
      - {name: hits, x: &rate {label: Request rate, unit: requests/node/s}, y: {label: Hit ratio, of: [hit_ratio]}}
      - {name: completion, x: *rate, y: {label: Mean completion time, unit: s, of: [mean_completion_s]}}
      - {name: loss, x: *rate, y: {label: Loss rate, of: [loss_rate]}}
      - {name: queues, x: *rate, y: {label: Mean queue occupancy, unit: B, of: [mean_queue_bytes]}}
    claims:
      - claim: at the lowest rate, completion times differ little
        paper: equal
        measure: mean_completion_s
        of: cost-queuedelay
        against: &others [vol-queuedelay, lce-queuedelay, popular-vip, lce-pi, lce-rtt, lce-singlepath]
        at: [0.32]
      - claim: at the highest rate, Cost-queuedelay completes soonest
        paper: lower
        measure: mean_completion_s
        of: cost-queuedelay
        against: *others
        at: [0.96]
      - claim: caching by cost completes sooner than caching by volume, at every rate
        paper: lower
        measure: mean_completion_s
        of: cost-queuedelay
        against: [vol-queuedelay]
      - claim: at the highest rate, LCE is slower still than caching by volume
        paper: higher
        measure: mean_completion_s
        of: lce-queuedelay
        against: [vol-queuedelay]
        at: [0.96]
      - claim: at the highest rate, Popular-VIP loses more packets than Cost-queuedelay
        paper: higher
        measure: loss_rate
        of: popular-vip
        against: [cost-queuedelay]
        at: [0.96]
      - claim: Cost-queuedelay has a lower hit ratio than caching by popularity
        paper: lower
        measure: hit_ratio
        of: cost-queuedelay
        against: [vol-queuedelay, popular-vip]
      - claim: at the highest rate, Cost-queuedelay has the shortest queues
        paper: lower
        measure: mean_queue_bytes
        of: cost-queuedelay
        against: *others
        at: [0.96]
      - claim: Cost-queuedelay has the lowest loss rate, at every rate
        paper: lower
        measure: loss_rate
        of: cost-queuedelay
        against: *others
      - claim: at the lowest rate, a single path already loses the most
        paper: higher
        measure: loss_rate
        of: lce-singlepath
        against: [cost-queuedelay, vol-queuedelay, lce-queuedelay, popular-vip, lce-pi, lce-rtt]
        at: [0.32]
