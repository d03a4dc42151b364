// What was filled in, noted or linked on top of a page.

export interface Annotation {
  subtype: string;
  url?: string;
  contentsObj?: { str: string };
  fieldName?: string;
  /** The tooltip, which most often says more than the field's name. */
  alternativeText?: string;
  fieldValue?: string | string[] | null;
  password?: boolean;
  checkBox?: boolean;
  radioButton?: boolean;
  /** The value that the group has when this radio button is the chosen one. */
  buttonValue?: string | null;
  options?: { exportValue: string; displayValue: string | null }[];
}

const OFF = 'Off';

export function annotationLines(annotations: Annotation[]): string[] {
  const fields = annotations.filter(({ subtype }) => subtype === 'Widget');
  const labelOf = labeller(fields);
  const ticked = new Set(fields.filter((field) => isButton(field) && valueOf(field) !== OFF).map(labelOf));
  const lines = annotations.flatMap((annotation) => {
    const { subtype, url, contentsObj, password } = annotation;
    if (subtype === 'Link') return url ? `[Link: ${url}]` : [];
    if (subtype !== 'Widget')
      return subtype !== 'Popup' && contentsObj?.str ? `[Comment: ${JSON.stringify(contentsObj.str)}]` : [];
    const [label, value] = [labelOf(annotation), valueOf(annotation)];
    // Of buttons that share a label, only the ticked one is listed.
    if (!value?.length || password || (value === OFF && ticked.has(label))) return [];
    return `[Field ${JSON.stringify(label)}: ${JSON.stringify(value)}]`;
  });
  return [...new Set(lines)];
}

function isButton({ checkBox, radioButton }: Annotation): boolean {
  return Boolean(checkBox) || Boolean(radioButton);
}

/** Names a field by its tooltip, and adds its own name where other fields have the same tooltip. */
function labeller(fields: Annotation[]): (field: Annotation) => string {
  const users = new Map<string | undefined, Set<string | undefined>>();
  for (const { alternativeText, fieldName } of fields)
    users.set(alternativeText, (users.get(alternativeText) ?? new Set<string | undefined>()).add(fieldName));
  return ({ alternativeText, fieldName = '' }) => {
    if (!alternativeText) return fieldName;
    return users.get(alternativeText)?.size === 1 ? alternativeText : `${alternativeText} (${fieldName})`;
  };
}

function valueOf({ fieldValue, radioButton, buttonValue, options }: Annotation): Annotation['fieldValue'] {
  // Each radio button carries the value of its whole group.
  if (radioButton) return fieldValue && (buttonValue ?? fieldValue) === fieldValue ? fieldValue : OFF;
  if (!options || !Array.isArray(fieldValue)) return fieldValue;
  const shown = new Map(options.map(({ exportValue, displayValue }) => [exportValue, displayValue]));
  return fieldValue.map((value) => shown.get(value) || value).filter(Boolean);
}
