const OUR_EXAMPLES = /(^|\/)library\/examples\/flows\/rx-endorse\/?(\?|$)/;

/**
 * The Import menu lists every folder under a package's `examples`, and a package cannot tell it to look elsewhere. Ours
 * hold programs and scenarios, whose paths users rely on, so they are left out of the list as it arrives.
 */
export function hideFoldersWithoutFlows(): void {
  $.ajaxPrefilter((options) => {
    if (OUR_EXAMPLES.test(options.url ?? '')) options.dataFilter = withoutFolders;
  });
}

/** A folder is listed by its name alone, and a flow as an object. */
function withoutFolders(json: string): string {
  const entries: unknown = JSON.parse(json);
  return Array.isArray(entries) ? JSON.stringify(entries.filter((entry) => typeof entry !== 'string')) : json;
}
