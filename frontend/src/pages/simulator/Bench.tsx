// What the ways to simulate share: controls at the left, the graph, and the steps below it.
import { RotateCcw, Undo2 } from 'lucide-react'
import type { ComponentProps, ReactNode } from 'react'
import type { ide } from '@/api'
import { BeyondTag, Phases, RiskGraph } from '@/graph'
import { indexOf } from '@/graph/parts'
import { useCommands } from '@/shell'
import { Button, formatCount, formatDuration, Split, Tag, Toolbar } from '@/ui'

interface BenchProps extends Pick<ComponentProps<typeof RiskGraph>, 'graph' | 'path' | 'current' | 'marks' | 'selection' | 'onSelect'> {
  /** How many steps have been taken. */
  step: number
  /** They are scans of a cyclic supervisor. */
  scans?: boolean
  /** Goes back to the moment after so many steps. */
  onRewind: (step: number) => void
  onReset?: () => void
  /** The button that takes the next step. */
  forward: ReactNode
  history: ReactNode
  children: ReactNode
}

export function Bench({ step, scans, onRewind, onReset: reset = () => onRewind(0), forward, history, children, ...drawn }: BenchProps): ReactNode {
  const { graph, current } = drawn
  const state = indexOf(graph).states.get(current ?? '')
  const back = (): void => onRewind(Math.max(0, step - 1))
  useCommands([
    { id: 'simulator.back', title: 'Step back', icon: Undo2, run: back },
    { id: 'simulator.reset', title: 'Reset the simulator', icon: RotateCcw, run: reset },
  ])
  const controls = (
    <>
      <Toolbar>
        {forward}
        <span className="grow" />
        <Button icon={Undo2} repeatable disabled={step === 0} onClick={back}>Back</Button>
        <Button icon={RotateCcw} disabled={step === 0} onClick={reset}>Reset</Button>
      </Toolbar>
      <div className="scroll padded stack simulator-controls" tabIndex={0} role="group" aria-label="Controls">{children}</div>
    </>
  )
  return (
    <Split id="simulator" side="left" size={() => (innerWidth < 1200 ? 312 : 340)} pane={controls}>
      <div className="toolbar" role="status" aria-label="Where the supervisor is">
        <span className="muted">{momentOf(step, scans ? graph.cycle : undefined)}</span>
        {state?.id === graph.fault?.state && state ? <Tag tone="fail">In the fault state</Tag> : state && <b>State {state.id}</b>}
        {current === null && <span>The environment has set phases in which the supervisor never acts.</span>}
        <Phases graph={graph} state={state} />
        {state?.beyond && <BeyondTag />}
      </div>
      <Split id={scans ? 'simulator-scans' : 'simulator-steps'} side="bottom" size={() => innerHeight * (scans ? 0.5 : 0.3)} pane={history}>
        <RiskGraph label="Risk-state graph" {...drawn} />
      </Split>
    </Split>
  )
}

function momentOf(step: number, cycle: ide.Graph['cycle']): string {
  if (step === 0) return 'At the start'
  return cycle ? `After scan ${formatCount(step)}, ${formatDuration(step * cycle.ms)}` : `After step ${formatCount(step)}`
}
