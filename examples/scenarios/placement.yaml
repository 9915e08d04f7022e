# yaml-language-server: $schema=../../scenario.schema.json
name: Where should the third organisation put its peer?
transactions: 10000
organizations: [BankMSP, ShopMSP, AuditorMSP]
policy: MAJORITY Endorsement
load: 0.3
network:
  topology: highwinds # or a GML or GraphML file
  clients: [Paris, New York, Los Angeles]
  peers: { BankMSP: London, ShopMSP: Chicago, AuditorMSP: Ashburn }
strategies: [gateway, open, adaptive]
sweep:
  network.peers.AuditorMSP: [Ashburn, Amsterdam, Phoenix, Sao Paulo]
