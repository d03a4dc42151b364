import * as z from 'zod';

export const x = z.int().min(0).describe("Pixels from the viewport's left");
export const y = z.int().min(0).describe("Pixels from the viewport's top");
export const button = z.enum(['left', 'middle', 'right']).default('left').describe('Mouse button');
