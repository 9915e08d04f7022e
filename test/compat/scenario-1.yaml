# Every later release must open this file and results-1.json whole. Add new files beside them; never edit these.
formatVersion: 1
name: Format 1
description: Uses every key.
seed: 7
transactions: 300
warmUp: 0.1
clients: 3
clientGroups: { first: [1], west: [Lisbon] }
organizations:
  BankMSP: 2
  ShopMSP:
    - till
    - { name: depot, cores: 4, backgroundLoad: 0.1, computation: { samples: scenario-1-times.csv, column: depot } }
peersPerOrganization: 1
policy: AND('BankMSP.peer', 'ShopMSP.peer')
load: 0.2
arrivals: { periodMs: 500, duty: 0.8 }
network:
  matrix: { Lisbon: [2, 30], Oslo: [40, 6] }
  roundTrip: true
  clients: [Oslo, Lisbon]
  peers: { BankMSP: 1, ShopMSP: 2 }
jitterMs: 0.5
computation: { distribution: log-normal, meanMs: [4, 6, 8, 10], cv: 0.5, sharedFraction: 0.25 }
cores: [1, 2, 1, 1]
backgroundLoad: 0.05
timeoutMs: 2000
faults:
  - { kind: slow, peer: 1, fromMs: 1000, toMs: 3000, factor: 3, addMs: 5 }
  - { kind: crash, peer: till, fromMs: 5000 }
strategies: [open, dslm]
sweep:
  computation.cv: { from: 1, to: 1, step: 1 }
  case:
    today: {}
    moved:
      transactionsPerSecond: 25
      network: { topology: scenario-1.gml, clients: [Lisbon], peers: [Lisbon, Oslo] }
