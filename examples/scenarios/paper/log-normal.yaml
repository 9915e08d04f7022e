name: Log-normal computation times
description: A request takes a log-normal time with a mean of 10 ms.
transactions: 20000
computation: { distribution: log-normal, meanMs: 10, cv: 1 }
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  load: [0.8]
  network: [s1, s2, s3]
  computation.cv: [0.001, 0.5, 1, 2, 5]
