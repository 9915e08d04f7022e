name: More clients
description: S2 at load 0.5, with the same traffic spread over more and more clients.
transactions: 25000
network: s2
load: 0.5
strategies: [open, rnd-half, rnd-load, dslm, ood-half, adaptive]
sweep:
  # A new client knows nothing of the peers. With many clients, the run must be long enough for most to have begun.
  case:
    8: { clients: 8 }
    40: { clients: 40 }
    125: { clients: 125 }
    1000: { clients: 1000, warmUp: 0.4 }
    8000: { clients: 8000, transactions: 60000, warmUp: 0.7 }
    32000: { clients: 32000, transactions: 160000, warmUp: 0.85 }
