import { resolve } from 'node:path';
import { messageOf } from '../../core/messageOf';
import { damageIn } from '../../input/decodeText';
import type { Path } from '../../input/document';
import { lineNaming, parseMatrix } from '../../input/matrix';
import { readText } from '../../input/readText';
import { parseSamples } from '../../input/samples';
import { parseGraph } from '../topology/readTopology';
import { overlay, type PeerComputation } from './computation';
import { samplesKey } from './fileContents';
import { scenarioLimits } from './limits';
import { isBuiltIn, longForm } from './network';
import type { Computation, Files, Settings } from './scenario';
import { checkExactly } from './check';
import { filesSchema } from './schema';
import { MatrixError, refuse, SettingError } from './settingError';

interface NamedFile {
  readonly kind: Exclude<keyof Files, 'notes'>;
  readonly key: string;
  readonly file: string;
  readonly path: Path;
  readonly parse: (text: string, file: string) => unknown;
}

/** Gathers the contents of the files that a scenario's cells name, reading each once. */
export class NamedFiles {
  readonly contents: Files = {};
  readonly #matrixTexts = new Map<unknown, string>();
  #count = 0;
  #characters = 0;

  /**
   * @param known - Contents that the scenario brought along, which are not read again.
   * @param directory - What names are relative to; without one, no file is read.
   */
  constructor(
    private readonly known: Files,
    private readonly directory: string | undefined,
  ) {}

  note(notes: readonly string[] = []): void {
    if (notes.length > 0) this.contents.notes = [...(this.contents.notes ?? []), ...notes];
  }

  async readFor(settings: Settings): Promise<void> {
    for (const named of filesNamedBy(settings)) {
      const { kind, key, path } = named;
      if (key === '__proto__') refuse(path, '"__proto__" cannot be a name');
      const contents: Record<string, unknown> = (this.contents[kind] ??= {});
      if (Object.hasOwn(contents, key)) continue;
      const known = this.known[kind] ?? {};
      contents[key] = Object.hasOwn(known, key) ? known[key] : await this.#read(named);
    }
  }

  /** Adds to an error in the matrix of these settings the line of its file that is to blame. */
  withLine(error: unknown, { network }: Settings): unknown {
    if (!(error instanceof MatrixError)) return error;
    const { matrix } = longForm(network);
    const text = this.#matrixTexts.get(matrix);
    for (const { names, says } of error.clues) {
      const line = text && lineNaming(text, names);
      if (line) return new SettingError(error.path, `${error.reason}; line ${line} of ${matrix as string} ${says}`);
    }
    return error;
  }

  async #read({ kind, key, file, path, parse }: NamedFile): Promise<unknown> {
    if (this.directory === undefined) return refuse(path, 'files cannot be read here; give the values themselves');
    // A scenario written on Windows should run elsewhere too.
    const location = resolve(this.directory, file.replaceAll('\\', '/'));
    const text = await readText(location).catch((error: unknown) => {
      throw new SettingError(path, messageOf(error));
    });
    this.note(damageIn(text, file));
    if (kind === 'matrices') this.#matrixTexts.set(key, text);
    this.#characters += text.length;
    if (++this.#count > scenarioLimits.files || this.#characters > scenarioLimits.filesMiB * 2 ** 20) {
      refuse(path, `past the limit of ${scenarioLimits.files} files, or ${scenarioLimits.filesMiB} MiB of them in all`);
    }
    return checkExactly(filesSchema, { [kind]: { [key]: parse(text, location) } }, path)[kind]?.[key];
  }
}

function* filesNamedBy({ network, computation, organizations }: Settings): Generator<NamedFile> {
  const { topology, matrix } = longForm(network);
  if (topology !== undefined && !isBuiltIn(topology)) {
    yield { kind: 'topologies', key: topology, file: topology, path: ['network', 'topology'], parse: parseGraph };
  }
  if (typeof matrix === 'string') {
    yield { kind: 'matrices', key: matrix, file: matrix, path: ['network', 'matrix'], parse: parseMatrix };
  }
  yield* samplesNamedBy(computation, ['computation']);
  if (typeof organizations !== 'object' || Array.isArray(organizations)) return;
  for (const [mspId, peers] of Object.entries(organizations)) {
    for (const [index, peer] of typeof peers === 'number' ? [] : peers.entries()) {
      if (typeof peer === 'string' || !peer.computation) continue;
      const own = overlay({ ...computation, meanMs: undefined }, peer.computation);
      yield* samplesNamedBy(own, ['organizations', mspId, index, 'computation']);
    }
  }
}

function* samplesNamedBy({ samples: file, column }: Computation | PeerComputation, path: Path): Generator<NamedFile> {
  if (typeof file !== 'string') return;
  const parse = (text: string, location: string): number[] => parseSamples(text, location, column);
  yield { kind: 'samples', key: samplesKey(file, column), file, path: [...path, 'samples'], parse };
}
