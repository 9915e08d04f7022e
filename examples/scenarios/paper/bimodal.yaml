name: Bimodal computation times
description: A request takes a short fixed time or, less often, a long one. The mean stays 10 ms.
transactions: 20000
computation: { distribution: bimodal, meanMs: 10, cv: 1 }
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  load: [0.2, 0.8]
  network: [s1, s2, s3]
  computation.cv: [0, 0.5, 1, 2, 5]
