import { Download } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { call, saveDownload, useCall, type scenario } from '@/api'
import { href, RunGate, type StageRun } from '@/shell'
import { attempt, Banner, Button, Card, Flow, formatCount, Loaded, Page, Stat, Table } from '@/ui'
import { Simulation } from './Simulation'

export default function Scenarios(): ReactNode {
  return (
    <Page title="Scenarios" about="Runs that the world model allows from first step to last, for testing the whole system." fill>
      <RunGate stage="scenarios" file="scenarios/scenarios.json" also={['in_loop']} what="its scenarios">{(run) => <Loader key={run.id} run={run} />}</RunGate>
    </Page>
  )
}

function Loader({ run }: { run: StageRun }): ReactNode {
  return <Loaded query={useCall('Scenarios', { run: run.id }, { fixed: true })}>{(set) => <Stories run={run} set={set} />}</Loaded>
}

function Stories({ run, set }: { run: StageRun; set: scenario.Set }): ReactNode {
  const [selected, select] = useState(set.scenarios[0])
  const save = (name: string): Promise<boolean> => attempt(call('DownloadRunFile', { run: run.id, name: `scenarios/${name}.csv` }).then(saveDownload))
  return (
    <Flow label="Scenarios">
      <div className="stats">
        <Stat label="Scenarios" value={formatCount(set.count)} note="none has run on the real machine" />
        <Stat label="Edges taken" value={`${formatCount(set.taken)} of ${formatCount(set.edges)}`} note="of those that the world reaches" />
      </div>
      {set.undemanded && <Banner tone="warn">No scenario shows a demand on {set.undemanded.join(', ')}. None was found in the world model.</Banner>}
      <Card title="Scenarios" actions={<Button icon={Download} onClick={() => save('checklist')}>Save the checklist</Button>} flush>
        <Table
          label="Scenarios" rows={set.scenarios} rowKey={({ id }) => id} selected={selected?.id} onSelect={select}
          columns={[
            { title: 'Id', width: 70, cell: ({ id }) => id },
            { title: 'Scenario', cell: ({ title }) => title },
            { title: 'Bears on', cell: ({ requirements }) => requirements?.join(', ') },
            { title: 'Edges', align: 'right', cell: ({ edges }) => formatCount(edges.length) },
          ]}
        />
      </Card>
      {selected && (
        <Card title={`${selected.id}: ${selected.title}`} actions={<Button icon={Download} onClick={() => save(selected.id)}>Save as a trace</Button>} flush>
          <Story lines={selected.story} unit={run.result.cycle ? 'Scan' : 'Step'} />
        </Card>
      )}
      <Simulation run={run} />
    </Flow>
  )
}

function Story({ lines, unit }: { lines: scenario.Line[]; unit: string }): ReactNode {
  return (
    <Table
      label="The story" rows={lines} rowKey={({ first }) => String(first)}
      columns={[
        { title: unit, width: 90, cell: ({ first, last }) => (first === last ? first : `${first} to ${last}`) },
        { title: 'The world does', cell: ({ world }) => world },
        { title: 'The supervisor sees', cell: ({ sees }) => sees },
        { title: 'It must command', cell: ({ commands }) => <b>{commands}</b> },
        { title: 'And go to', cell: ({ phases }) => phases },
        { title: 'Edges', cell: ({ edges }) => edges?.map((edge) => <span key={edge}><a href={href('graph', { edge })}>{edge}</a> </span>) },
      ]}
    />
  )
}
