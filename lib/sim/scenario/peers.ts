import type { Path } from '../../input/document';
import type { PeerSetup } from '../setup';
import { computationOf, meansOf, overlay } from './computation';
import type { ScenarioPeer } from './scenarioPeers';
import type { Scenario } from './scenario';
import { refuse } from './settingError';

/** Gives each peer its capacity: its own keys, or else those that the scenario has for all. */
export function peersOf(scenario: Scenario, members: readonly ScenarioPeer[]): PeerSetup[] {
  const forEach = <T>(value: T | T[], path: Path): T[] => {
    if (!Array.isArray(value)) return members.map(() => value);
    if (value.length === members.length) return value;
    return refuse(path, `${value.length} values for ${members.length} peers; give one, or one for each peer`);
  };
  const means = forEach(meansOf(scenario.computation, members.length), ['computation', 'meanMs']);
  const allCores = forEach(scenario.cores, ['cores']);
  const backgroundLoads = forEach(scenario.backgroundLoad, ['backgroundLoad']);

  return members.map((member, index) => {
    const { computation, meanMs } = computationOf(
      overlay({ ...scenario.computation, meanMs: means[index] }, member.computation),
      scenario.files,
      member.computation ? [...member.path, 'computation'] : ['computation'],
    );
    const cores = member.cores ?? allCores[index] ?? 1;
    const backgroundLoad = member.backgroundLoad ?? backgroundLoads[index] ?? 0;
    const { id, mspId } = member;
    return { id, mspId, cores, computation, meanMs, backgroundPerMs: (backgroundLoad * cores) / meanMs };
  });
}
