import { foldKey } from '../../input/keys';
import type { Entry } from './entry';

/** Each SDK has its own word for the name override. The first one present counts. */
const OVERRIDE_KEYS = [
  'ssl-target-name-override',
  'grpc.ssl_target_name_override',
  'hostnameOverride',
  'grpc.default_authority',
] as const;
const overrideKeys = new Set(OVERRIDE_KEYS.map(foldKey));

export interface GrpcOptions {
  readonly serverNameOverride?: string;
  readonly allowInsecure: boolean;
  readonly channelOptions: Record<string, string | number>;
}

/** Reads the `grpcOptions` of a peer. It may have several entries, such as its own and the defaults: the first wins. */
export function readGrpcOptions(peerEntries: readonly Entry[]): GrpcOptions {
  const sections = peerEntries.map((peer) => peer.get('grpcOptions'));
  const channelOptions: Record<string, string | number> = {};
  for (const [spelling, entry] of sections.flatMap((section) => section.entries())) {
    const key = spelling.toLowerCase();
    // The Java SDK's options are lists, and mean nothing to grpc-js.
    if (!key.startsWith('grpc.') || overrideKeys.has(foldKey(key)) || typeof entry.value === 'object') continue;
    const text = typeof entry.value === 'boolean' ? String(Number(entry.value)) : entry.text();
    if (text !== undefined) channelOptions[key] ??= /^-?\d+$/.test(text) ? Number(text) : text;
  }
  // A peer turns off the default override by leaving its own blank.
  const overriding = sections.find((section) => section.entries().some(([key]) => overrideKeys.has(foldKey(key))));
  return {
    serverNameOverride: overriding?.get(...OVERRIDE_KEYS).text(),
    allowInsecure:
      sections
        .map((section) => section.get('allow-insecure'))
        .find(({ present }) => present)
        ?.flag() ?? false,
    channelOptions,
  };
}
