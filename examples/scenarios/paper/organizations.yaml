name: More organisations
description: S2 at load 0.5, with one peer in each organisation.
transactions: 12000
network: s2
load: 0.5
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  organizations: [8, 16, 32, 64]
