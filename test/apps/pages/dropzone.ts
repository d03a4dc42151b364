import { Dropzone } from 'dropzone';
import 'dropzone/dist/dropzone.css';
import { show, tell } from './page.js';

const part = show('<h1>Papers</h1><form id="papers" class="dropzone"></form>');
const zone = new Dropzone(part('papers'), { url: '/upload', acceptedFiles: '.txt', addRemoveLinks: true });
tell(() => zone.files.map(({ name, status }) => ({ name, status })));
