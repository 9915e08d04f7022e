/** The built-in parts of a strategy whose place in it matters. `rank(byDelay)` stands for any ranking by delay. */
export type OperatorName =
  | 'trackPending'
  | 'delayHistory'
  | 'forecast'
  | 'shuffle'
  | 'rank'
  | 'rank(byDelay)'
  | 'choose'
  | 'probe'
  | 'budget'
  | 'adaptiveBudget'
  | 'addSpares'
  | 'explore'
  | 'hedge'
  | 'adaptiveHedging'
  | 'replicate';

/** Why an operator cannot do its work where it stands. */
export type OrderMistake =
  /** One of these operators must come before it. */
  | { readonly lacks: readonly OperatorName[] }
  /** It must come before this operator, which it follows. */
  | { readonly follows: OperatorName };

interface Rule {
  /** One operator of each list must come earlier. */
  readonly needs?: readonly (readonly OperatorName[])[];
  /** These must not come earlier: they would miss its work, or have their own undone. */
  readonly precedes?: readonly OperatorName[];
  /** With one of these earlier, it may stand anywhere. */
  readonly excusedBy?: readonly OperatorName[];
}

const DELAYS: readonly OperatorName[] = ['forecast', 'delayHistory'];
/** A second ranking may follow `choose`, to order the peers that hedges and top-ups take. */
const RANKING: Rule = { precedes: ['choose'], excusedBy: ['shuffle', 'rank', 'rank(byDelay)'] };

const RULES: Partial<Record<OperatorName, Rule>> = {
  shuffle: RANKING,
  rank: RANKING,
  'rank(byDelay)': { ...RANKING, needs: [DELAYS] },
  choose: { precedes: ['probe', 'addSpares', 'explore'] },
  probe: { needs: [['choose']] },
  budget: { precedes: ['addSpares'] },
  adaptiveBudget: { needs: [['choose'], ['forecast']] },
  addSpares: { needs: [['choose'], DELAYS] },
  explore: { needs: [['choose']] },
  hedge: { needs: [['choose']] },
  adaptiveHedging: { needs: [DELAYS] },
  replicate: { needs: [['choose']] },
};

/**
 * Tells what is wrong with an operator's place in a strategy, if anything is. `prepare` checks the first request by it,
 * and Node-RED each drawing.
 *
 * @example
 * orderMistake('adaptiveBudget', ['rank', 'choose']); // { lacks: ['forecast'] }
 *
 * @param earlier - The operators before it.
 */
export function orderMistake(operator: OperatorName, earlier: readonly OperatorName[]): OrderMistake | undefined {
  const { needs = [], precedes = [], excusedBy = [] } = RULES[operator] ?? {};
  const isEarlier = (name: OperatorName): boolean => earlier.includes(name);
  const lacks = needs.find((choices) => !choices.some(isEarlier));
  const follows = excusedBy.some(isEarlier) ? undefined : precedes.find(isEarlier);
  return lacks ? { lacks } : follows && { follows };
}
