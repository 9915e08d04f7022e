name: The closed form against simulation
description: One endorsement from Q equal peers with no network delay, asking R of them at random.
transactions: 12000
network: s1
strategies: [rnd-1, rnd-2, rnd-4, rnd-half]
sweep:
  organizations: [8, 16, 32, 64]
  load: [0.1, 0.5, 0.9]
