# The keys of this file are described in docs/studies.md.
title: price against the best published schemes
notes:
  - the claims are weir's own, and each is shown against the rival that comes closest
  - price was developed on these settings, or on traces like them
  - belady and best-static know the future, so they are yardsticks and not rivals
experiments:
  - name: abilene-cold
    title: Abilene, overloaded from empty caches
    scenario: abilene.yaml
    set:
      - demand.rate=100
      - demand.duration=100 s
      - slot=80 ms
      - &field >-
        schemes=[price, vip, scaled-vip, enhanced-vip, mindelay, gp, grd, lfu-ecmp, lfum-pi, lfum-rtt, lce-lru, probcache, hash-routing, asf, pcon,
        {name: mindelay-30, preset: mindelay, half_life: 30 s}, {name: mindelay-100, preset: mindelay, half_life: 100 s},
        {forwarding: mindelay, caching: lru}, {forwarding: mindelay, caching: s3-fifo}, {forwarding: mindelay, caching: arc},
        {forwarding: mindelay, caching: gdsf}, {forwarding: mindelay, caching: w-tinylfu},
        {forwarding: ecmp, caching: lru}, {forwarding: ecmp, caching: sieve},
        {forwarding: mindelay, caching: belady}, {forwarding: mindelay, caching: best-static}]
    quick: [demand.duration=30 s]
    figures: &figures
      - {name: completion, kind: bars, y: {label: Mean completion time, unit: s, of: [mean_completion_s]}}
    claims: &claims
      - claim: price has the shortest mean completion time
        paper: lower
        measure: mean_completion_s
        of: price
        against: [
          vip, scaled-vip, enhanced-vip, mindelay, gp, grd, lfu-ecmp, lfum-pi, lfum-rtt, lce-lru, probcache, hash-routing, asf, pcon,
          mindelay-30, mindelay-100, mindelay+lru, mindelay+s3-fifo, mindelay+arc, mindelay+gdsf, mindelay+w-tinylfu, ecmp+lru, ecmp+sieve]

  - name: abilene-steady
    title: Abilene, a long run at high load
    scenario: abilene.yaml
    set: [*field, demand.rate=80, demand.duration=1000 s]
    quick: &minute [demand.duration=60 s]
    figures: *figures
    claims: *claims

  - name: reshuffle
    title: Abilene, where what is popular changes twice
    scenario: abilene.yaml
    set: [*field, &reshuffles "events=[{at: 300 s, popularity: reshuffle}, {at: 600 s, popularity: reshuffle}]"]
    quick: &one-reshuffle [demand.duration=90 s, "events=[{at: 45 s, popularity: reshuffle}]"]
    figures: *figures
    claims: *claims

  - name: brownout
    title: Abilene, where a link loses four fifths of its capacity for a while
    scenario: abilene.yaml
    set: [*field, "events=[{at: 400 s, link: [NEWY, CHIC], capacity: 100 Mb/s}, {at: 700 s, link: [NEWY, CHIC], capacity: 500 Mb/s}]"]
    quick: [demand.duration=90 s, "events=[{at: 45 s, link: [NEWY, CHIC], capacity: 100 Mb/s}]"]
    figures: *figures
    claims: *claims

  - {name: geant-moderate, title: "GEANT, at moderate load", scenario: geant.yaml, set: [*field], quick: *minute, figures: *figures, claims: *claims}
  - {name: geant-heavy, title: "GEANT, near its limit", scenario: geant.yaml, set: [*field, demand.rate=25], quick: [demand.duration=30 s], figures: *figures, claims: *claims}
  - {name: dtelekom, title: DTelekom, set: [*field], quick: [demand.duration=6 s], figures: *figures, claims: *claims}
  - {name: latency, title: Idle links with delay, set: [*field], quick: &short [demand.duration=20 s], figures: *figures, claims: *claims}
  - {name: tiny-objects, title: Objects of 2 kB, set: [*field], quick: *short, figures: *figures, claims: *claims}
  - {name: audiences, title: Two audiences, set: [*field], quick: [demand.duration=40 s], figures: *figures, claims: *claims}
  - {name: one-path, title: One path, set: [*field], quick: [demand.duration=200 s], figures: *figures, claims: *claims}

  - name: failures
    title: Links that fail
    set: [*field]
    quick: [demand.duration=40 s, "events=[{at: 20 s, link: [KANS, SALT], state: down}]"]
    figures: *figures
    claims: *claims

  - {name: fading, title: Objects that fade over 10 s, set: [*field], quick: &brief [demand.duration=40 s, warmup=10 s], figures: *figures, claims: *claims}

  - name: flash
    title: Objects that fade over 3 s, mostly at one node
    scenario: fading.yaml
    set: [*field, catalog.lifetime=3 s, catalog.locality=0.8]
    quick: *brief
    figures: *figures
    claims: *claims

  - {name: regional, title: "Objects that fade over 60 s, half at one node", set: [*field], quick: *brief, figures: *figures, claims: *claims}
  - {name: web, title: Like a web site, set: [*field], quick: *minute, figures: *figures, claims: *claims}
  - {name: cdn, title: Like a CDN, set: [*field], quick: [demand.duration=200 s], figures: *figures, claims: *claims}

  - name: tiers
    title: Two tiers
    figures: *figures
    claims:
      - claim: price has the shortest mean completion time
        paper: lower
        measure: mean_completion_s
        of: price
        against: [tiered-vip, tiered-lfu, vip, mindelay, lfu-ecmp]

  - name: costs
    title: Two tiers with costs
    quick: ["sweep.schemes.omega=[0, 0.1, 1, 10, 100]", demand.duration=30 s]
    figures:
      - name: penalty-delay
        kind: trade-off
        x: {label: Total penalty, of: [penalty]}
        y: {label: Total delay, unit: s, of: [total_delay_s]}
    claims:
      - {claim: price has less delay than tiered-vip for the same penalty, paper: lower, measure: total_delay_s, of: price, against: [tiered-vip], at: [0, 0.1, 1], at_most: penalty}
      - {claim: price has less delay than tiered-lfu for the same penalty, paper: lower, measure: total_delay_s, of: price, against: [tiered-lfu], at: [0, 10, 100], at_most: penalty}

  - name: parts
    title: Each part of price switched off, where what is popular changes twice
    scenario: abilene.yaml
    set:
      - *reshuffles
      - >-
        schemes=[price, {name: no-pooling, preset: price, without: pooling}, {name: no-forgetting, preset: price, without: forgetting},
        {name: no-copies, preset: price, without: copies}, {name: no-queues, preset: price, without: queues},
        {name: no-loads, preset: price, without: loads}, {name: no-detours, preset: price, without: detours}]
    quick: *one-reshuffle
    figures: *figures
    claims:
      - {claim: pooling helps, paper: higher, measure: mean_completion_s, of: no-pooling, against: [price]}
      - {claim: forgetting helps, paper: higher, measure: mean_completion_s, of: no-forgetting, against: [price]}
      - {claim: word of copies helps, paper: higher, measure: mean_completion_s, of: no-copies, against: [price]}
      - {claim: the queues of the moment help, paper: higher, measure: mean_completion_s, of: no-queues, against: [price]}
      - {claim: pricing by load helps, paper: higher, measure: mean_completion_s, of: no-loads, against: [price]}
      - {claim: detours help, paper: higher, measure: mean_completion_s, of: no-detours, against: [price]}
