import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

const PROGRAMS = ['peer', 'orderer', 'cryptogen', 'configtxgen', 'configtxlator', 'osnadmin', 'discover'] as const;

export type Program = (typeof PROGRAMS)[number];
export type Environment = Readonly<Record<string, string>>;

/** The path of one of Fabric's programs: in FABRIC_BIN when that is set, otherwise on PATH. */
export function program(name: Program): string {
  const { FABRIC_BIN, PATH = '' } = process.env;
  const folders = FABRIC_BIN ? [FABRIC_BIN] : PATH.split(path.delimiter);
  const found = folders.map((folder) => path.resolve(folder, name)).find((file) => fs.existsSync(file));
  if (!found) {
    const place = FABRIC_BIN ? `in FABRIC_BIN (${FABRIC_BIN})` : 'on PATH';
    throw new Error(`Fabric's "${name}" is not ${place}. Set FABRIC_BIN to the bin folder of a Fabric release.`);
  }
  return found;
}

export function requirePrograms(): void {
  PROGRAMS.forEach(program);
}

/** Children get a bare environment: stray CORE_* or ORDERER_* variables would override the files. */
export function bareEnvironment(extra: Environment = {}): NodeJS.ProcessEnv {
  const { PATH, TMPDIR, FABRIC_LOGGING_SPEC = 'warn' } = process.env;
  return { PATH, TMPDIR, FABRIC_LOGGING_SPEC, ...extra };
}

/** Runs a program to its end and returns what it printed. */
export async function run(file: string, args: readonly string[], extra?: Environment): Promise<string> {
  const options = { env: bareEnvironment(extra), timeout: 60_000, killSignal: 'SIGKILL' } as const;
  return (await promisify(execFile)(file, args, options)).stdout;
}

/** Such as `v2.5.16`. */
export async function fabricVersion(): Promise<string> {
  return /Version: (\S+)/.exec(await run(program('orderer'), ['version']))?.[1] ?? 'of unknown version';
}
