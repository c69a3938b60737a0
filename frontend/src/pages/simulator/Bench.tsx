// What the three ways to simulate share: controls at the left, the graph, and the steps below it.
import { RotateCcw, Undo2 } from 'lucide-react'
import type { ComponentProps, ReactNode } from 'react'
import type { ide } from '@/api'
import { Phases, Readings, RiskGraph } from '@/graph'
import { edgeName } from '@/graph/figure'
import { href, useCommands } from '@/shell'
import { Button, Split, Table, Toolbar, type Column } from '@/ui'

interface BenchProps extends Pick<ComponentProps<typeof RiskGraph>, 'graph' | 'path' | 'current' | 'marks' | 'selection' | 'onSelect'> {
  /** How many steps have been taken. */
  step: number
  /** Goes back to the moment after so many steps. */
  onRewind: (step: number) => void
  /** The button that takes the next step. */
  forward: ReactNode
  history: ReactNode
  children: ReactNode
}

export function Bench({ step, onRewind, forward, history, children, ...drawn }: BenchProps): ReactNode {
  const { graph, current } = drawn
  const back = (): void => onRewind(Math.max(0, step - 1))
  useCommands([
    { id: 'simulator.back', title: 'Step back', icon: Undo2, run: back },
    { id: 'simulator.reset', title: 'Reset the simulator', icon: RotateCcw, run: () => onRewind(0) },
  ])
  const controls = (
    <>
      <Toolbar>
        {forward}
        <span className="grow" />
        <Button icon={Undo2} repeatable disabled={step === 0} onClick={back}>Back</Button>
        <Button icon={RotateCcw} disabled={step === 0} onClick={() => onRewind(0)}>Reset</Button>
      </Toolbar>
      <div className="scroll padded stack simulator-controls" tabIndex={0} role="group" aria-label="Controls">{children}</div>
    </>
  )
  return (
    <Split id="simulator" side="left" size={340} pane={controls}>
      <div className="toolbar" role="status" aria-label="Where the supervisor is">
        <span className="muted">{step === 0 ? 'At the start' : `After step ${step}`}</span>
        {current ? <b>State {current}</b> : current === null && <span>The environment has set phases in which the supervisor never acts.</span>}
        <Phases graph={graph} state={graph.states.find(({ id }) => id === current)} />
      </div>
      <Split id="simulator-steps" side="bottom" size={() => innerHeight * 0.23} pane={<div className="scroll" tabIndex={0} role="group" aria-label="History">{history}</div>}>
        <RiskGraph label="Risk-state graph" {...drawn} />
      </Split>
    </Split>
  )
}

/** The edge that a step takes, as a link to its details. */
export function Taken({ graph, step: { edge, from, to } }: { graph: ide.Graph; step: ide.TraceStep }): ReactNode {
  const taken = graph.edges.find(({ id }) => id === edge)
  return taken ? (
    <span className="simulator-taken"><a className="mono" href={href('graph', { edge })}>{edgeName(taken)}</a> <span className="muted">{from} → {to}</span></span>
  ) : (
    <span className="simulator-taken muted">No edge; stays in {from}</span>
  )
}

export type Numbered<Step> = Step & { number: number }

interface HistoryProps<Step> {
  steps: Step[]
  columns: Column<Numbered<Step>>[]
  /** The step to mark, from 1; by default the last. */
  at?: number
  onPick?: (step: number) => void
}

export function History<Step>({ steps, columns, at = steps.length, onPick }: HistoryProps<Step>): ReactNode {
  if (steps.length === 0) return <p className="muted padded">The steps will be listed here.</p>
  return (
    <Table
      label="Steps" rows={steps.map((step, index) => ({ ...step, number: index + 1 }))} rowKey={({ number }) => String(number)} selected={String(at)}
      columns={[{ title: 'Step', width: 48, cell: ({ number }) => number }, ...columns]} onSelect={onPick && (({ number }) => onPick(number))}
    />
  )
}

export function traceColumns(graph: ide.Graph): Column<Numbered<ide.TraceStep>>[] {
  return [
    { title: graph.plain ? 'Input' : 'Sensors', cell: ({ readings }) => <Readings list={readings} none="None" /> },
    { title: 'Edge', cell: (step) => <Taken graph={graph} step={step} /> },
    { title: graph.plain ? 'Output' : 'Command', cell: ({ command }) => <Readings list={command} none="None" /> },
  ]
}
