import { Button, DatePicker, Form, Popconfirm, Select, Table } from 'antd';
import { showForm } from './react-page.js';

const BERTHS = Array.from({ length: 60 }, (_, index) => ({ value: index + 1, label: `Berth ${index + 1}` }));
const CARGO = ['Tea', 'Figs', 'Salt'].map((label) => ({ label, value: label.toLowerCase() }));
const boats = [
  { key: 'Wren', tons: 9 },
  { key: 'Merlin', tons: 7 },
  { key: 'Heron', tons: 12 },
];

showForm({ berth: null, cargo: [], arrival: null, boats, order: null }, (state, set) => (
  <Form>
    <Form.Item label="Berth" name="berth">
      <Select options={BERTHS} onChange={(berth) => set({ berth })} />
    </Form.Item>
    <Form.Item label="Cargo" name="cargo">
      <Select mode="multiple" options={CARGO} onChange={(cargo) => set({ cargo })} />
    </Form.Item>
    <Form.Item label="Arrival" name="arrival">
      <DatePicker onChange={(_, arrival) => set({ arrival })} />
    </Form.Item>
    <Table
      pagination={false}
      dataSource={state.boats}
      onChange={(_page, _filters, _sorter, { currentDataSource }) =>
        set({ order: currentDataSource.map(({ key }) => key) })
      }
      columns={[
        { title: 'Boat', dataIndex: 'key' },
        { title: 'Tons', dataIndex: 'tons', sorter: (one, other) => one.tons - other.tons },
        {
          title: 'Action',
          render: (_, boat) => (
            <Popconfirm
              title={`Remove ${boat.key}?`}
              onConfirm={() => set({ boats: state.boats.filter((other) => other !== boat) })}
            >
              <Button>Remove</Button>
            </Popconfirm>
          ),
        },
      ]}
    />
  </Form>
));
