import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { useGraph } from '@/graph'
import { RunGate, setParams, useAddress, useStatus, type StageRun } from '@/shell'
import { Loaded, Page, Tabs } from '@/ui'
import { ClosedLoop } from './ClosedLoop'
import { ReplayRecording, ReplayTest } from './Replay'
import { Sensors } from './Sensors'
import { keyOf } from './walks'
import './simulator.css'

export default function Simulator(): ReactNode {
  return (
    <Page title="Simulator" about="Try the supervisor step by step, and watch it on the graph." fill>
      <RunGate stage="reference" file="reference.dot" also={['suite', 'tests']} what="the supervisor at work">{(run) => <Loader key={run.id} run={run} />}</RunGate>
    </Page>
  )
}

function Loader({ run }: { run: StageRun }): ReactNode {
  return <Loaded query={useGraph(run.id)}>{(graph) => <Modes run={run} graph={graph} />}</Loaded>
}

function Modes({ run, graph }: { run: StageRun; graph: ide.Graph }): ReactNode {
  const { params } = useAddress()
  const stored = useStatus().run
  const walksKey = stored ? keyOf(stored) : ''
  // The simulator works meanwhile, and until then marks only what it can tell from the graph.
  const loop = useCall('OpenLoop', run.result.policy ? { run: run.id } : null, { fixed: true })
  const shared = { graph, walksKey, inModel: loop.isSuccess }
  const tabs = [
    { value: 'sensors', label: graph.plain ? 'Give inputs' : 'Set the sensors' },
    ...(run.result.policy ? [{ value: 'loop', label: 'Walk the closed loop' }] : []),
    { value: 'replay', label: params.has('rule') ? 'Replay a broken rule' : 'Replay a test' },
    ...(graph.plain ? [] : [{ value: 'recording', label: 'Compare a recorded trace' }]),
  ]
  const mode = tabs.find(({ value }) => value === params.get('mode'))?.value ?? (['test', 'counterexample', 'rule'].some((name) => params.has(name)) ? 'replay' : 'sensors')
  return (
    <>
      <Tabs label="Ways to simulate" value={mode} tabs={tabs} onChange={(chosen) => setParams({ mode: chosen })}>
        {loop.isLoading && <span className="muted small" role="status">Not yet compared with the world model</span>}
        {loop.error && <span className="toned tone-warn small" title={loop.error.message}>Inputs cannot be compared with the world model</span>}
      </Tabs>
      {mode === 'sensors' && <Sensors run={run.id} {...shared} />}
      {mode === 'loop' && <ClosedLoop run={run.id} graph={graph} walksKey={walksKey} />}
      {mode === 'replay' && <ReplayTest run={run} {...shared} />}
      {mode === 'recording' && <ReplayRecording run={run} {...shared} />}
    </>
  )
}
