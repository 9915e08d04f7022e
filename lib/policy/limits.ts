/** The longest policy text, in characters. */
export const MAX_LENGTH = 1_000_000;

/** The most gates that may lie one inside another. Keeps every walk of a policy well within the call stack. */
export const MAX_DEPTH = 100;

/** The most rules in a policy given as an object, which can be vast yet small in memory by sharing its parts. */
export const MAX_RULES = 200_000;

/** The steps that one call of `minimalSubset` may spend on searching, which blocks the event loop. */
export const MAX_SEARCH_STEPS = 1_000_000;

/** The same for a standard form, which no transaction waits for. */
export const MAX_STATEMENT_STEPS = 10_000_000;

/** What each statement found earns back, so that a form can be endless but the start of one is never slow. */
export const STEPS_PER_STATEMENT = 100_000;
