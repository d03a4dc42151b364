import * as z from 'zod';
import type { SavedFile } from '../../support/files/whole-file.js';
import { timeout } from '../shared/fields.js';

const METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS'] as const;

export const requestFields = {
  method: z
    .preprocess((value) => (typeof value === 'string' ? value.toUpperCase() : value), z.enum(METHODS))
    .default('GET')
    .describe('HTTP method'),
  url: z.string().describe('http(s) URL'),
  headers: z.record(z.string(), z.string()).optional().describe("Added to Tor Browser's, or in their place"),
  body: z.string().optional().describe('Request body'),
  follow_redirects: z.boolean().default(true).describe('False returns the redirect itself'),
  timeout,
  max_response_bytes: z
    .int()
    .min(0)
    .default(5 * 2 ** 20)
    .describe('Cut the decoded body here'),
};

export type RequestArgs = z.output<z.ZodObject<typeof requestFields>>;

export interface Fetched extends Partial<SavedFile> {
  status: number;
  headers: Record<string, string>;
  url: string;
  redirect_chain: string[];
  /** Why a second circuit was tried. */
  retried?: string;
  body_bytes: number;
  body?: string;
  body_base64?: string;
  /** There was more than `max_response_bytes`. */
  truncated?: true;
  note?: string;
}
