name: Square-wave load
description: Load 0.5 for 600 ms, then none for 600 ms. In S3, centred and far clients are measured apart.
transactions: 60000
load: 0.5
arrivals: { periodMs: 1200, duty: 0.5 }
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  network: [s1, s2, s3]
