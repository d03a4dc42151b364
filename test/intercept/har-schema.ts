import { Ajv } from 'ajv';
import draft6 from 'ajv/dist/refs/json-schema-draft-06.json';
import addFormats from 'ajv-formats';
import schemas from 'har-schema';

const ajv = addFormats(new Ajv({ strict: false }))
  .addMetaSchema(draft6)
  .addSchema(Object.values(schemas));

/** What the HAR 1.2 schema finds wrong, or null. */
export function harFaults(har: unknown) {
  return ajv.validate('har.json', har) ? null : ajv.errors;
}
