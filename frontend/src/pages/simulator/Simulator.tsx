import { useState, type ReactNode } from 'react'
import type { artefact, ide } from '@/api'
import { useGraph } from '@/graph'
import { RunGate, setParams, useAddress, type StageRun } from '@/shell'
import { Loaded, Page, Tabs } from '@/ui'
import { ClosedLoop, type Walk } from './ClosedLoop'
import { Replay } from './Replay'
import { Sensors } from './Sensors'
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
  // The walks are kept here, so that they survive a look at another tab.
  const [inputs, setInputs] = useState<artefact.Symbol[]>([])
  const [walk, setWalk] = useState<Walk>({ start: 0, moves: [] })
  const tabs = [
    { value: 'sensors', label: graph.plain ? 'Give inputs' : 'Set the sensors' },
    ...(run.result.policy ? [{ value: 'loop', label: 'Walk the closed loop' }] : []),
    { value: 'replay', label: 'Replay a test' },
  ]
  const mode = tabs.find(({ value }) => value === params.get('mode'))?.value ?? (params.has('test') || params.has('counterexample') ? 'replay' : 'sensors')
  const takeOver = (replayed: artefact.Symbol[]): void => {
    setInputs(replayed)
    setParams({ mode: 'sensors' })
  }
  return (
    <>
      <Tabs label="Ways to simulate" value={mode} tabs={tabs} onChange={(chosen) => setParams({ mode: chosen })} />
      {mode === 'sensors' && <Sensors run={run.id} graph={graph} inputs={inputs} onChange={setInputs} />}
      {mode === 'loop' && <ClosedLoop run={run.id} graph={graph} walk={walk} onChange={setWalk} />}
      {mode === 'replay' && <Replay run={run} graph={graph} onTakeOver={takeOver} />}
    </>
  )
}
