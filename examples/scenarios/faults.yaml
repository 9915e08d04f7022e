# yaml-language-server: $schema=../../scenario.schema.json
name: A majority of five organisations, while one peer is unwell
transactions: 10000
organizations: 5
peersPerOrganization: 2
policy: MAJORITY Endorsement
transactionsPerSecond: 40
strategies: [gateway, open, adaptive]
sweep:
  faults:
    none: []
    hang: [{ kind: hang, peer: peer0.org1, fromMs: 60000, toMs: 120000 }]
    crash: [{ kind: crash, peer: peer0.org1, fromMs: 60000 }]
    slow: [{ kind: slow, peer: peer0.org1, fromMs: 60000, addMs: 200 }]
    lag: [{ kind: lag, peer: peer0.org1, fromMs: 60000 }]
