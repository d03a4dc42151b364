// The page of the stand-in's prompts. Each option is a button.
import type { Question } from './prompts.js';
import { browser } from './web-extension.js';

async function showQuestion(): Promise<void> {
  const prompt = await browser.runtime.sendMessage({ __meta: { name: 'getPromptData' } });
  if (!prompt) return;
  const { id, features } = prompt as { id: number; features: Question };
  document.title = features.title;
  const buttons = features.options.map(({ label }, option) => {
    const choose = (): void =>
      void browser.runtime.sendMessage({ __meta: { name: 'promptDone' }, id, result: { button: 0, option } });
    return Object.assign(document.createElement('button'), { textContent: label, onclick: choose });
  });
  document.body.append(Object.assign(document.createElement('p'), { textContent: features.message }), ...buttons);
}

void showQuestion();
