import Autocomplete from '@mui/material/Autocomplete';
import Button from '@mui/material/Button';
import Chip from '@mui/material/Chip';
import Dialog from '@mui/material/Dialog';
import DialogActions from '@mui/material/DialogActions';
import DialogTitle from '@mui/material/DialogTitle';
import FormControlLabel from '@mui/material/FormControlLabel';
import MenuItem from '@mui/material/MenuItem';
import Slider from '@mui/material/Slider';
import Stack from '@mui/material/Stack';
import Switch from '@mui/material/Switch';
import TextField from '@mui/material/TextField';
import { showForm } from './react-page.js';

const initial = {
  berth: 10,
  port: null,
  nights: 1,
  power: false,
  cargo: ['Tea', 'Figs'],
  asking: false,
  cancelled: false,
};

showForm(initial, (state, set) => (
  <Stack spacing={2}>
    <TextField select label="Berth" value={state.berth} onChange={({ target }) => set({ berth: Number(target.value) })}>
      <MenuItem value={10}>Short</MenuItem>
      <MenuItem value={20}>Medium</MenuItem>
      <MenuItem value={30}>Long</MenuItem>
    </TextField>
    <Autocomplete
      options={['Oslo', 'Lima', 'Limerick', 'Cork']}
      value={state.port}
      onChange={(_, port) => set({ port })}
      renderInput={(input) => <TextField {...input} label="Port" />}
    />
    <Slider aria-label="Nights" min={1} max={10} value={state.nights} onChange={(_, nights) => set({ nights })} />
    <FormControlLabel
      label="Shore power"
      control={<Switch checked={state.power} onChange={(_, power) => set({ power })} />}
    />
    <div>
      {state.cargo.map((name) => (
        <Chip key={name} label={name} onDelete={() => set({ cargo: state.cargo.filter((other) => other !== name) })} />
      ))}
    </div>
    <Button onClick={() => set({ asking: true })}>Cancel booking</Button>
    <Dialog open={state.asking}>
      <DialogTitle>Give up the berth?</DialogTitle>
      <DialogActions>
        <Button onClick={() => set({ asking: false, cancelled: true })}>Give up</Button>
      </DialogActions>
    </Dialog>
  </Stack>
));
