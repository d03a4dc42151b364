import flatpickr from 'flatpickr';
import 'flatpickr/dist/flatpickr.css';
import { show, tell } from './page.js';

const part = show('<h1>Booking</h1><label>Arrival <input id="arrival"></label>');
const picker = flatpickr(part('arrival'), { defaultDate: '2026-03-10' });
tell(() => picker.selectedDates.map((date) => picker.formatDate(date, 'Y-m-d')));
