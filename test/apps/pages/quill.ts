import Quill from 'quill';
import 'quill/dist/quill.snow.css';
import { show, tell } from './page.js';

const part = show('<h1>Notice</h1><div id="editor"><p>Old notice</p><p>Second line</p></div>');
const quill = new Quill(part('editor'), { theme: 'snow' });
tell(() => ({ text: quill.getText(), operations: quill.getContents().ops }));
