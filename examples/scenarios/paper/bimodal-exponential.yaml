name: Bimodal-exponential computation times
description: A request takes an exponential time whose mean is short or, less often, long. Cv is that of the two means.
transactions: 20000
computation: { distribution: bimodal-exponential, meanMs: 10, cv: 1 }
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  load: [0.2, 0.8]
  network: [s1, s2, s3]
  computation.cv: [0, 0.5, 1, 2, 5]
