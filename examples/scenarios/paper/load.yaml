name: Load
description: Eight clients and eight peers with exponential computation times, whose means are all 10 ms or run from 2 to 18 ms.
transactions: 25000
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  computation.meanMs: [equal, mixed]
  network: [s1, s2, s3]
  load: { from: 0.1, to: 0.9, step: 0.1 }
