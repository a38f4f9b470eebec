# The keys of this file are described in docs/studies.md.
title: VIP (Yeh, Ho, Cui, Burd, Liu and Leong, ACM ICN 2014, longer version)
notes:
  - the paper gives no capacities and no number of objects; a link carries one object a slot, and there are 3000
  - the request rates, and all parameters of congestion control, are assumed; age, potential-lru and aimd-lru follow the paper's sketches
beside: lfu-ecmp
quick: [seeds=3, catalog.chunk=1 MB]
experiments:
  - name: abilene
    title: Abilene
    quick: ["sweep.demand.rate=[20, 100]"]
    figures: &figures
      - {name: delay, x: &rate {label: Request rate, unit: requests/node/s}, y: {label: Total delay, unit: s, of: [total_delay_s]}}
      - {name: hits, x: *rate, y: {label: Cache hits, unit: chunks, of: [cache_hits]}}
    claims:
      - &least-delay
        claim: VIP has less delay than every baseline, at every rate
        paper: lower
        measure: total_delay_s
        of: vip
        against: &baselines [lfu, lce-lru, lce-unif, lce-bias, lcd-lru, age, potential-lru]
      - &most-hits
        claim: VIP has more cache hits than every baseline, at every rate
        paper: higher
        measure: cache_hits
        of: vip
        against: *baselines
      - claim: at rate 100, VIP has 65% of LCE-LRU's delay
        paper: 0.65
        measure: total_delay_s
        of: vip
        against: [lce-lru]
        at: [100]
      - claim: at rate 100, VIP has 45% of LCE-UNIF's delay
        paper: 0.45
        measure: total_delay_s
        of: vip
        against: [lce-unif]
        at: [100]
      - claim: at rate 100, LCE-LRU is the best baseline
        paper: lower
        measure: total_delay_s
        of: lce-lru
        against: [lfu, lce-unif, lce-bias, lcd-lru, age, potential-lru]
        at: [100]
      - claim: at rate 100, LCE-UNIF is the worst baseline
        paper: higher
        measure: total_delay_s
        of: lce-unif
        against: [lfu, lce-lru, lce-bias, lcd-lru, age, potential-lru]
        at: [100]

  - name: geant
    title: GEANT
    quick: ["sweep.demand.rate=[10, 40]", demand.duration=25 s]
    figures: *figures
    claims: [*least-delay, *most-hits]

  - name: service
    title: Service
    quick: ["sweep.demand.rate=[10, 40]"]
    figures: *figures
    claims: [*least-delay, *most-hits]

  - name: dtelekom
    title: DTelekom
    quick: ["sweep.demand.rate=[20, 60]", demand.duration=4 s]
    figures: *figures
    claims: [*least-delay, *most-hits]

  - name: fat-tree
    title: Fat Tree (reconstructed)
    quick: ["sweep.demand.rate=[10, 60]"]
    figures: *figures
    claims:
      - *least-delay
      - *most-hits
      - claim: at rate 60, VIP has 45% more hits than LFU
        paper: 1.45
        measure: cache_hits
        of: vip
        against: [lfu]
        at: [60]
      - claim: at rate 60, VIP has almost six times LCE-UNIF's hits
        paper: 6
        measure: cache_hits
        of: vip
        against: [lce-unif]
        at: [60]
      - claim: at rate 60, LFU has the most hits of the baselines
        paper: higher
        measure: cache_hits
        of: lfu
        against: [lce-lru, lce-unif, lce-bias, lcd-lru, age, potential-lru]
        at: [60]
      - claim: at rate 60, LCE-UNIF has the fewest hits
        paper: lower
        measure: cache_hits
        of: lce-unif
        against: [lfu, lce-lru, lce-bias, lcd-lru, age, potential-lru]
        at: [60]

  - name: backhaul
    title: Wireless Backhaul (reconstructed)
    quick: ["sweep.demand.rate=[10, 60]", demand.duration=20 s]
    figures: *figures
    claims: [*least-delay, *most-hits]

  # Section VII-B: congestion control, at the highest rate of each network. W runs from admitting little to admitting most.
  - name: abilene-cc
    title: Abilene
    scenario: abilene.yaml
    set:
      - demand.rate=100
      - &schemes "schemes=[{preset: vip-cc, window: 5000, alpha_max: 0.05}, aimd-lru, {preset: lfu-ecmp, window: 5000}]"
      - &w sweep.schemes.w=[1e-7, 3e-7, 1e-6, 3e-6, 1e-5, 3e-5]
    # A short run cannot spare the 20 slots that a request waits at 0.05.
    quick: &quick ["sweep.schemes.w=[1e-7, 1e-5, 1]", schemes.alpha_max=1, demand.duration=20 s]
    figures: &trade-off
      - name: utility-delay
        kind: trade-off
        x: {label: Total utility, of: [utility]}
        y: {label: Total delay, unit: s, of: [total_delay_s]}
    claims: &beats-aimd
      - claim: with congestion control, VIP reaches AIMD's utility with less delay
        paper: lower
        measure: total_delay_s
        of: vip-cc
        against: [aimd-lru]
        at: [1e-5] # AIMD has no W, so any one point will do
        at_least: utility

  - name: geant-cc
    title: GEANT
    scenario: geant.yaml
    set: [demand.rate=40, *schemes, *w]
    quick: *quick
    figures: *trade-off
    claims: *beats-aimd

  - name: service-cc
    title: Service
    scenario: service.yaml
    set: [demand.rate=40, *schemes, *w]
    quick: *quick
    figures: *trade-off
    claims: *beats-aimd

  - name: fat-tree-cc
    title: Fat Tree (reconstructed)
    scenario: fat-tree.yaml
    set: [demand.rate=60, *schemes, *w]
    quick: *quick
    figures: *trade-off
    claims: *beats-aimd

  - name: backhaul-cc
    title: Wireless Backhaul (reconstructed)
    scenario: backhaul.yaml
    set: [demand.rate=60, *schemes, *w]
    quick: *quick
    figures: *trade-off
    claims: *beats-aimd
