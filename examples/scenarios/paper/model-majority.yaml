name: The closed form against simulation, for a majority
description: Five endorsements from eight equal peers with no network delay, asking R of them at random.
transactions: 20000
network: s1
policy: MAJORITY Endorsement
strategies: [rnd-5, rnd-6, rnd-7, rnd-8]
sweep:
  load: [0.1, 0.5, 0.9]
