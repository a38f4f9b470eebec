# The keys of this file are described in docs/studies.md.
title: Multi-tier VIP (Mutlu and Yeh, IEEE ICC 2024)
notes:
  - writes take as long as reads, as in the authors' code; the values of omega in the trade-off are assumed
beside: lfu-ecmp
quick: [seeds=3]
experiments:
  - name: virtual-plane
    title: Abilene, virtual plane
    scenario: abilene.yaml
    set: [packets=false, "schemes={preset: tiered-vip, window: 100}", demand.duration=1000 s, "sweep.schemes.omega=[0, 1, 2, 5, 10, 15, 20, 25]"]
    quick: ["sweep.schemes.omega=[0, 5, 25]", demand.duration=200 s]
    figures:
      - {name: backlog, x: &omega {label: Penalty weight ω}, y: {label: Mean sum of VIP counts, of: [mean_backlog]}}
      - {name: penalty, x: *omega, y: {label: Mean penalty in a slot, of: [virtual_penalty]}}
    claims:
      - claim: the backlog rises with ω
        paper: higher
        measure: mean_backlog
        of: tiered-vip
        at: [5, 25]
        against_at: 0
      - claim: the penalty falls with ω
        paper: lower
        measure: virtual_penalty
        of: tiered-vip
        at: [5, 25]
        against_at: 0

  - name: abilene
    title: Abilene
    figures: &figures
      - {name: delay, kind: bars, relative_to: none, y: {label: Total delay relative to no caching, of: [total_delay_s], names: [ω = 0]}}
      - {name: hits, kind: bars, y: {label: Cache hits, of: [tier_hits(1), tier_hits(2)], names: [tier 1, tier 2]}}
    claims:
      - claim: LRU has 21% more delay than no caching
        paper: 1.21
        measure: total_delay_s
        of: lru
        against: [none]
      - claim: VIP has 98% less delay than no caching
        paper: 0.02
        measure: total_delay_s
        of: tiered-vip
        against: [none]
      - &vip-wins
        claim: VIP has less delay than the naive policies
        paper: lower
        measure: total_delay_s
        of: tiered-vip
        against: &naive [lru, fifo, random]
      - &lfu-wins
        claim: cost-aware LFU has less delay than the naive policies
        paper: lower
        measure: total_delay_s
        of: tiered-lfu
        against: *naive
      - &hits
        claim: VIP has about as many hits as the naive policies
        paper: equal
        measure: cache_hits
        of: tiered-vip
        against: *naive

  - name: geant
    title: GEANT
    figures: *figures
    claims: [*vip-wins, *lfu-wins, *hits]

  # LFU's scores are counts and VIP's are means for a slot, so ω bites at very different values.
  - name: abilene-cost
    title: Abilene
    scenario: abilene.yaml
    set: &omegas
      - "schemes=[{preset: tiered-vip, window: 100}, tiered-lfu, lfu-ecmp]"
      - sweep.schemes.omega=[0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 3, 10, 20, 30, 50, 100]
    quick: &fewer ["sweep.schemes.omega=[0, 0.05, 0.1, 0.2, 0.5, 10, 30, 100]"]
    figures: &trade-off
      - name: penalty-delay
        kind: trade-off
        x: {label: Total penalty, of: [penalty]}
        y: {label: Total delay, unit: s, of: [total_delay_s]}
    claims: &beats-lfu
      - claim: VIP has less delay than cost-aware LFU for the same penalty
        paper: lower
        measure: total_delay_s
        of: tiered-vip
        against: [tiered-lfu]
        at: [0, 10, 30, 100]
        at_most: penalty

  - name: geant-cost
    title: GEANT
    scenario: geant.yaml
    set: *omegas
    quick: *fewer
    figures: *trade-off
    claims: *beats-lfu
