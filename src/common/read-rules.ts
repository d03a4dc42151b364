/**
 * The path policy as plain data, for the browser, which cannot wait for the server. Paths have their symlinks resolved.
 */
export interface ReadRules {
  unrestricted: boolean;
  roots: string[];
  privatePaths: string[];
  /** A regular expression for the names of further private folders. */
  privateName: string;
}
