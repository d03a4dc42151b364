export type SecurityLevel = 'standard' | 'safer' | 'safest';
