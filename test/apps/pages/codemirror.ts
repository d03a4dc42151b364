import { javascript } from '@codemirror/lang-javascript';
import { basicSetup, EditorView } from 'codemirror';
import { show, tell } from './page.js';

const part = show('<h1>Script</h1><div id="editor"></div>');
const view = new EditorView({
  parent: part('editor'),
  doc: 'const old = 1;\nconst older = 2;',
  extensions: [basicSetup, javascript(), EditorView.theme({ '&': { height: '300px' } })],
});
tell(() => view.state.doc.toString());
