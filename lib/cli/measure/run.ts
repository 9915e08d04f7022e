import { access, constants, mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { measureChannel } from '../../fabric/measure/measureChannel';
import type { SigningOptions } from '../../fabric/wire/signProposal';
import { InputError } from '../../input/inputError';
import { counted } from '../../report/format';
import type { PeersFlags } from '../peers/flags';
import { toInspectOptions } from '../peers/toInspectOptions';
import { progressBar } from '../progressBar';
import { noteText } from '../resultsText';
import { scenarioText, titleOf } from './scenarioText';

export interface MeasureFlags extends PeersFlags {
  readonly chaincode: string;
  readonly call: readonly [string, ...string[]];
  readonly samples: number;
  readonly out?: string;
}

export async function run(lastArguments: readonly string[], flags: MeasureFlags): Promise<void> {
  const { chaincode, call, samples, out } = flags;
  const options = await toInspectOptions(flags);
  if (out !== undefined) {
    await writing(out, () => mkdir(dirname(out), { recursive: true }).then(() => access(dirname(out), constants.W_OK)));
  }

  const bar = progressBar('measuring');
  const measurement = await measureChannel({
    ...(options as typeof options & SigningOptions),
    chaincode,
    args: [...call, ...lastArguments],
    samples,
    onProgress: (fraction) => bar.update({ fraction }),
  }).finally(bar.stop);

  for (const peer of measurement.absent) console.error(noteText(`${titleOf(peer)} is left out: ${peer.reason}`));
  for (const peer of measurement.peers.filter(({ failures }) => failures.length > 0)) {
    console.error(
      noteText(`${titleOf(peer)} failed ${counted(peer.failures.length, 'call')}: ${peer.failures.at(-1) ?? ''}`),
    );
  }
  const text = scenarioText(measurement, chaincode, call[0]);
  if (out === undefined) {
    process.stdout.write(text);
    return;
  }
  await writing(out, () => writeFile(out, text));
  console.error(
    `Measured ${counted(measurement.peers.length, 'peer')}. Next: rx-endorse simulate ${out} --report report.html`,
  );
}

async function writing(file: string, write: () => Promise<void>): Promise<void> {
  await write().catch((error: unknown) => {
    throw new InputError(`cannot be written (${(error as NodeJS.ErrnoException).code ?? 'unknown error'})`, { file });
  });
}
