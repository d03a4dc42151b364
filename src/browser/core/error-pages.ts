export function isErrorPage(documentUri: string): boolean {
  return /^about:(neterror|certerror|httpsonlyerror|blocked|tabcrashed|framecrashed)\b/.test(documentUri);
}
