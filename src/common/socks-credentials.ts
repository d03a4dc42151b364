/** tor keeps streams with different credentials on different circuits. */
export interface SocksCredentials {
  username: string;
  password: string;
}
