# yaml-language-server: $schema=../../scenario.schema.json
name: A consortium of four, as its traffic grows
description: The delays and computation times are made up. Put your own measurements in their place.
transactions: 10000
organizations:
  BankMSP: [bank-london, bank-new-york]
  ShipperMSP: [shipper-rotterdam, { name: shipper-singapore, cores: 2 }]
  InsurerMSP: [insurer-zurich]
  PortMSP: [{ name: port-hamburg, backgroundLoad: 0.4 }]
policy: AND('BankMSP.peer', OutOf(2, 'ShipperMSP.peer', 'InsurerMSP.peer', 'PortMSP.peer'))
network: { matrix: pings.csv, roundTrip: true }
jitterMs: 0.5
cores: 4
computation: { samples: computation-times.csv, sharedFraction: 0.5 }
clientGroups: { europe: [London, Frankfurt], asia: [Singapore] }
strategies: [gateway, open, adaptive]
sweep:
  transactionsPerSecond: [50, 150, 400]
