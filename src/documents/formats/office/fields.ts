// Word's fields that fetch something when a document is opened. docx, doc and RTF write their instructions alike.

const FETCHING = /^\s*(INCLUDEPICTURE|INCLUDETEXT|INCLUDE|IMPORT|LINK|DDEAUTO|DDE|DATABASE|RD)\s+(.*)/is;
const WORD = /"([^"]*)"?|(\S+)/g;

export function fieldAddresses(instruction: string): string[] {
  const [, name = '', rest = ''] = FETCHING.exec(instruction) ?? [];
  const words = [...rest.matchAll(WORD)].map(([, quoted, bare]) => quoted ?? bare ?? '');
  const values = words
    .filter((word) => !/^(\\[\w*!]|MERGEFORMAT(INET)?)$/i.test(word))
    .map((word) => word.replaceAll('\\\\', '\\'));
  // LINK names a program before the file, and DDE is a whole command.
  const address = /^DDE/i.test(name) ? values.join(' ') : values[name.toUpperCase() === 'LINK' ? 1 : 0];
  return address ? [address] : [];
}

/** anydoc does not read the answers in such fields. */
export const CHOICE_FIELD = /FORM(CHECKBOX|DROPDOWN)/;

/** A template that is stored by its bare name is looked for only among Word's own. */
export function templateAddresses(template = ''): string[] {
  return /^([a-z][\w+.-]*:|\\\\)/i.test(template) ? [template] : [];
}
