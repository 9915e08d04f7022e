import type { ChannelReport } from '../../fabric';

export interface Verdict {
  /** 1 when the channel cannot be used from here, 2 when it can in spite of the problem. */
  readonly exitCode: 1 | 2;
  readonly problem: string;
}

/** The gravest problem in a report, if there is any. */
export function verdictOn({ channel, peers, policy, error }: ChannelReport): Verdict | undefined {
  const fatal = (problem: string): Verdict => ({ exitCode: 1, problem });
  const down = peers.filter(({ reachable }) => !reachable).length;
  if (error !== undefined) return fatal(error);
  if (down === peers.length) return fatal(`no peer of ${channel} can be reached`);
  if (policy?.error !== undefined) return fatal(`the policy of ${policy.chaincode} is unknown: ${policy.error}`);
  if (policy?.satisfiable === false) return fatal(`the policy of ${policy.chaincode} cannot be met`);
  const lagging = peers.filter(({ blocksBehind }) => blocksBehind).length;
  const problems = [
    ...(down > 0 ? [`${down} of ${peers.length} peers cannot be reached`] : []),
    ...(lagging > 0 ? [`${lagging} of ${peers.length} peers ${lagging === 1 ? 'is' : 'are'} lagging`] : []),
  ];
  return problems.length > 0 ? { exitCode: 2, problem: problems.join(', and ') } : undefined;
}
