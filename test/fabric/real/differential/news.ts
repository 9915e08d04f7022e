import { NEWS } from '../../../network/chaincode/script';
import type { Session } from '../support/sessions';

/** On each channel, the chaincode that holds a value which changes, so that a read can be out of date. */
export const NEWSROOMS: Readonly<Record<string, string>> = { lab: 'calledAny', open: 'hosted' };

export const LATEST = `${NEWS}=latest`;
export const STALE = `${NEWS}=stale`;

let edition = 0;

/** Has each of these clients commit the same new value, on those channels that it is given. */
export async function publish(writers: readonly { session: Session; channel: string }[]): Promise<void> {
  const value = String(++edition);
  await Promise.all(
    writers.map(({ session, channel }) =>
      session.contract(NEWSROOMS[channel], channel).submitTransaction('put', NEWS, value),
    ),
  );
}

/** A result with each value that it read marked as the latest or as stale, so that results of any time compare. */
export function dated(result: string): string {
  return result.replace(new RegExp(`${NEWS}=(\\d*)`, 'g'), (_match, value) =>
    Number(value) === edition ? LATEST : STALE,
  );
}
