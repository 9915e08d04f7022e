import path from 'node:path';
import { anchorOf, HOST, PORTS, relayPortOf, type FabricNode, type Layout } from '../layout';

const softwareKeys = { Default: 'SW', SW: { Hash: 'SHA2', Security: 256 } };

/** orderer.yaml. */
export function ordererConfig(orderer: FabricNode): object {
  const tls = { Enabled: true, Certificate: orderer.tlsCert, PrivateKey: orderer.tlsKey };
  return {
    General: {
      ListenAddress: HOST,
      ListenPort: orderer.port,
      TLS: { ...tls, RootCAs: [orderer.tlsCa] },
      Cluster: { ClientCertificate: orderer.tlsCert, ClientPrivateKey: orderer.tlsKey },
      // A Gateway pings an idle orderer every 10 s. By default the orderer then hangs up, at times on a Submit.
      Keepalive: { ServerMinInterval: '5s' },
      BootstrapMethod: 'none',
      LocalMSPDir: orderer.msp,
      LocalMSPID: orderer.mspId,
      Profile: { Enabled: false },
      BCCSP: softwareKeys,
    },
    FileLedger: { Location: `${orderer.home}/ledger` },
    Consensus: { WALDir: `${orderer.home}/wal`, SnapDir: `${orderer.home}/snap` },
    Admin: {
      ListenAddress: `${HOST}:${orderer.port + PORTS.admin}`,
      TLS: { ...tls, ClientAuthRequired: true, ClientRootCAs: [orderer.tlsCa] },
    },
    Operations: { ListenAddress: `${HOST}:${orderer.port + PORTS.operations}` },
    Metrics: { Provider: 'disabled' },
    ChannelParticipation: { Enabled: true, MaxRequestBodySize: 1 << 20 },
  };
}

/** core.yaml. It has no `vm` section, so the peer has no container runtime to dial. */
export function peerConfig(layout: Layout, peer: FabricNode, externalEndpoint = peer.address): object {
  return {
    peer: peerSection(layout, peer, externalEndpoint),
    chaincode: {
      mode: 'net',
      executetimeout: '30s',
      installTimeout: '60s',
      startuptimeout: '30s',
      system: { _lifecycle: 'enable', cscc: 'enable', lscc: 'enable', qscc: 'enable' },
      externalBuilders: [
        { name: 'lab', path: path.join(__dirname, '../builder'), propagateEnvironment: ['LAB_CC_PORT'] },
      ],
      logging: { level: 'warning', shim: 'warning' },
    },
    ledger: {
      state: { stateDatabase: 'goleveldb' },
      history: { enableHistoryDatabase: false },
      snapshots: { rootDir: `${peer.home}/snapshots` },
    },
    operations: { listenAddress: `${HOST}:${peer.port + PORTS.operations}` },
    metrics: { provider: 'disabled' },
  };
}

function peerSection(layout: Layout, peer: FabricNode, externalEndpoint: string): object {
  return {
    id: peer.hostname,
    networkId: 'lab',
    address: peer.address,
    listenAddress: `${HOST}:${peer.listenPort}`,
    chaincodeListenAddress: `${HOST}:${peer.port + PORTS.chaincodeSupport}`,
    localMspId: peer.mspId,
    localMspType: 'bccsp',
    mspConfigPath: peer.msp,
    BCCSP: softwareKeys,
    fileSystemPath: `${peer.home}/data`,
    tls: {
      enabled: true,
      clientAuthRequired: false,
      cert: { file: peer.tlsCert },
      key: { file: peer.tlsKey },
      rootcert: { file: peer.tlsCa },
      clientRootCAs: { files: [peer.tlsCa] },
    },
    authentication: { timewindow: '15m' },
    // The values of Fabric's sample file, which deployments start from. Left out, they would be shorter.
    gateway: { enabled: true, endorsementTimeout: '30s', broadcastTimeout: '30s', dialTimeout: '2m' },
    discovery: { enabled: true, authCacheEnabled: true, authCacheMaxSize: 1000, authCachePurgeRetentionRatio: 0.75 },
    limits: { concurrency: { endorserService: 2500, deliverService: 2500, gatewayService: 500 } },
    // Each peer takes its blocks from an orderer, through a relay that can hold them back.
    deliveryclient: {
      blockGossipEnabled: false,
      addressOverrides: layout.orderers.map(({ address, tlsCa }, index) => ({
        from: address,
        to: `${HOST}:${relayPortOf(peer, index)}`,
        caCertsFile: tlsCa,
      })),
    },
    gossip: {
      bootstrap: anchorOf(layout, peer.organization).address,
      externalEndpoint,
      orgLeader: true,
      useLeaderElection: false,
      state: { enabled: false },
      pvtData: {
        pushAckTimeout: '3s',
        pullRetryThreshold: '10s',
        transientstoreMaxBlockRetention: 1000,
        reconciliationEnabled: true,
      },
    },
    handlers: {
      authFilters: [{ name: 'DefaultAuth' }, { name: 'ExpirationCheck' }],
      decorators: [{ name: 'DefaultDecorator' }],
      endorsers: { escc: { name: 'DefaultEndorsement' } },
      validators: { vscc: { name: 'DefaultValidation' } },
    },
  };
}
