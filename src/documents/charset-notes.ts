// The notes on charsets. They are kept out of text.ts, whose libraries the server does not load as it starts.
const GUESSED = 'No charset that fits was declared, so';
const CHOSEN = 'Text that is not in Unicode was read as';

export const guessNote = (charset: string): string => `${GUESSED} ${charset} is a guess.`;
export const choiceNote = (charset: string): string => `${CHOSEN} ${charset}.`;

export const tellsOfGuess = (note: string): boolean => note.startsWith(GUESSED);
export const tellsOfChoice = (note: string): boolean => note.startsWith(CHOSEN);
