/** What a file may hold. Past these comes a refusal, long before memory or the stack runs out. */
export const inputLimits = {
  fileBytes: 8 * 2 ** 20,
  /** Saved results, which a program wrote and the largest sweep makes long. */
  resultsBytes: 128 * 2 ** 20,
  /** Lists and mappings inside one another. */
  nesting: 100,
  /** Words, numbers, punctuation and gaps in a YAML or JSON file, whose parser spends far more memory than the text. */
  documentTokens: 400_000,
  /** Values in a YAML file once its aliases are written out. */
  expandedValues: 1_000_000,
  /** Opening and closing tags, and attributes, in an XML file. */
  xmlParts: 400_000,
  tableCells: 1_000_000,
} as const;
