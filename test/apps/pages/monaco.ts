import { editor } from 'monaco-editor';
import { show, tell } from './page.js';

Object.assign(self, { MonacoEnvironment: { getWorker: () => new Worker('/monaco.worker.js', { type: 'module' }) } });
const part = show('<h1>Script</h1><div id="editor" style="height:300px;border:1px solid"></div>');
const view = editor.create(part('editor'), { value: 'int old = 1;\nint older = 2;', language: 'java' });
tell(() => view.getValue());
