name: More peers in each organisation
description: S2 at load 0.5, with eight organisations.
transactions: 12000
network: s2
load: 0.5
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  peersPerOrganization: [1, 2, 4, 8]
