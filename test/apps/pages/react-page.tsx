import { type ReactNode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { show, tell } from './page.js';

/** Shows a form whose state is one object, which the library's change handlers update. */
export function showForm<State>(
  initial: State,
  draw: (state: State, set: (change: Partial<State>) => void) => ReactNode,
) {
  let current = initial;
  function Form() {
    const [state, setState] = useState(initial);
    current = state;
    return draw(state, (change) => setState((before) => ({ ...before, ...change })));
  }
  createRoot(show('<h1>Booking</h1><div id="form"></div>')('form')).render(<Form />);
  tell(() => current);
}
