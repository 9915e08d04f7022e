# yaml-language-server: $schema=../../scenario.schema.json
name: Five organisations on three continents, of which a majority must endorse
description: |
  To rerun the paper's comparison of strategies: npx rx-endorse reproduce
  To measure your own network and simulate it:   npx rx-endorse measure --help
transactions: 6000
transactionsPerSecond: 20
organizations: [BankMSP, ShipperMSP, InsurerMSP, PortMSP, ExporterMSP]
peersPerOrganization: 2
policy: MAJORITY Endorsement
homeMustEndorse: true # as with the Fabric client
cores: 4
network:
  topology: highwinds
  clients: [London, Amsterdam, New York, Los Angeles, Sao Paulo] # one of each organisation
  peers: { BankMSP: London, ShipperMSP: Amsterdam, InsurerMSP: New York, PortMSP: Los Angeles, ExporterMSP: Sao Paulo }
strategies: [gateway, open, adaptive]
sweep:
  faults:
    none: []
    # Shorter than the 25 s after which Fabric's gossip gives up a silent peer, which the simulator does not model.
    one frozen peer: [{ kind: hang, peer: peer0.insurer, fromMs: 100000, toMs: 120000 }]
