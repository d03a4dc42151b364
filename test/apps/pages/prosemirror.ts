import { exampleSetup } from 'prosemirror-example-setup';
import { schema } from 'prosemirror-schema-basic';
import { EditorState } from 'prosemirror-state';
import { EditorView } from 'prosemirror-view';
import 'prosemirror-view/style/prosemirror.css';
import 'prosemirror-menu/style/menu.css';
import 'prosemirror-example-setup/style/style.css';
import { show, tell } from './page.js';

const part = show('<h1>Notice</h1><div id="editor" style="border:1px solid"></div>');
const paragraphs = ['Old notice', 'Second line'].map((text) => schema.node('paragraph', null, schema.text(text)));
const state = EditorState.create({ doc: schema.node('doc', null, paragraphs), plugins: exampleSetup({ schema }) });
const view = new EditorView(part('editor'), { state });
tell(() => view.state.doc.textBetween(0, view.state.doc.content.size, '\n', '\n'));
