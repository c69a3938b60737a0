// The steps taken so far, as a list and as a timing diagram.
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { beyondMeans, BeyondTag, Readings } from '@/graph'
import { edgeName } from '@/graph/figure'
import { indexOf } from '@/graph/parts'
import { rowAt } from '@/graph/PathGraph'
import { href, useParam } from '@/shell'
import { Banner, formatCount, Table, Tabs, Tag, type Column } from '@/ui'
import { showValue } from './signals'
import { Timing } from './Timing'

/** The edges that a step takes, as links to their details. */
export function Taken({ graph, step: { edges, from, to, out_of_range } }: { graph: ide.Graph; step: ide.TraceStep }): ReactNode {
  const taken = edges.flatMap((id) => indexOf(graph).edges.get(id) ?? [])
  if (taken.length === 0) return <span className="simulator-taken muted">{out_of_range.length > 0 ? 'Out of range' : 'No edge'}; {from === to ? 'stays in' : 'goes to'} {to}</span>
  return (
    <span className="simulator-taken">
      {taken.map((edge, index) => <span key={index}><a className="mono" href={href('graph', { edge: edge.id })}>{edgeName(edge)}</a> </span>)}
      <span className="muted">{from} → {to}</span>
    </span>
  )
}

/** Says when an input is one that the model does not foresee. */
export function Unforeseen({ graph, step: { beyond, out_of_range, edges, uncovered } }: { graph: ide.Graph; step: ide.TraceStep }): ReactNode {
  if (out_of_range.length > 0) {
    return <Banner tone="warn"><b>Out of range:</b> <code>{out_of_range.join(', ')}</code>. {graph.fault ? 'That leads to the fault state.' : 'The project has no fault state, so the supervisor stays where it is.'}</Banner>
  }
  if (uncovered || edges.some((id) => indexOf(graph).edges.get(id)?.kind === 'uncovered')) {
    return <Banner tone="warn"><b>Uncovered:</b> the model has no answer to this input. {uncovered} {graph.fault ? 'That leads to the fault state.' : 'The supervisor stays where it is.'}</Banner>
  }
  return beyond && <p className="small muted" title={beyondMeans}><BeyondTag /> The world model never shows this input here, so no probability speaks of it.</p>
}

/** The memory after one of the steps that a row stands for. */
export function memoryAt({ memory }: ide.Graph, { first, values, slopes }: ide.TraceStep, step: number): ide.TraceStep['readings'] {
  return memory.map((variable) => ({ name: variable.name, value: showValue(variable, (values[variable.name] ?? 0) + (slopes[variable.name] ?? 0) * (step - first)) }))
}

export function recordedOf({ outputs }: ide.Graph, { recorded }: ide.TraceStep): ide.TraceStep['readings'] {
  return outputs.filter(({ name }) => Object.hasOwn(recorded, name)).map((variable) => ({ name: variable.name, value: showValue(variable, recorded[variable.name] ?? 0) }))
}

/** Of many sensors, only those that changed are worth a place in the list. */
const sensorsListed = 2

function columnsOf(graph: ide.Graph, { steps, failure, compared }: ide.Trace): Column<ide.TraceStep>[] {
  const onlyChanges = graph.inputs.length > sensorsListed
  const earlier = new Map(steps.map((step, index) => [step, onlyChanges ? steps[index - 1]?.readings : undefined]))
  const changes = (step: ide.TraceStep): ide.TraceStep['readings'] => step.readings.filter(({ name, value }) => !earlier.get(step)?.some((other) => other.name === name && other.value === value))
  return [
    { title: graph.cycle ? 'Scan' : 'Step', width: 48, cell: ({ first, times }) => <span className="number simulator-steps">{formatCount(first)}{times > 1 && `–${formatCount(first + times - 1)}`}</span> },
    { title: graph.plain ? 'Input' : onlyChanges ? 'Sensors changed' : 'Sensors', cell: (step) => <Readings list={changes(step)} none="None" /> },
    { title: 'Edge', cell: (step) => <><Taken graph={graph} step={step} /> {step.uncovered ? <Tag tone="warn">uncovered</Tag> : step.beyond && <BeyondTag short />}</> },
    { title: graph.plain ? 'Output' : graph.cycle ? 'Afterwards' : 'Command', cell: (step) => <Readings list={[...step.command, ...memoryAt(graph, step, step.first + step.times - 1)]} none="None" /> },
    ...(compared.length > 0 ? [{ title: 'Recorded', cell: (step: ide.TraceStep) => <>{step.differs.length > 0 && <Tag tone="fail">Differs</Tag>} <Readings list={recordedOf(graph, step)} none="None" /></> }] : []),
    ...(failure ? [{ title: failure.target || 'Rule', cell: ({ first, times }: ide.TraceStep) => first <= failure.step && failure.step < first + times && <Tag tone="fail">{failure.target ? 'Fails' : 'Broken'}</Tag> }] : []),
  ]
}

interface HistoryProps {
  graph: ide.Graph
  trace: ide.Trace | undefined
  at: number
  onPick: (step: number) => void
  actions?: ReactNode
}

export function History({ graph, trace, at, onPick, actions }: HistoryProps): ReactNode {
  const [asked, setView] = useParam('view')
  const tabs = [{ value: 'steps', label: graph.cycle ? 'Scans' : 'Steps' }, ...(graph.plain ? [] : [{ value: 'timing', label: 'Timing diagram' }])]
  const view = tabs.find(({ value }) => value === asked)?.value ?? (graph.cycle ? 'timing' : 'steps')
  const [first, last] = [trace?.steps[0], trace?.steps.at(-1)]
  const end = last ? last.first + last.times - 1 : 0
  return (
    <>
      <Tabs label="History" value={view} tabs={graph.cycle ? tabs.toReversed() : tabs} onChange={setView}>
        {first && trace && (first.first > 1 || end < trace.total) && <span className="muted small">{formatCount(first.first)} to {formatCount(end)} of {formatCount(trace.total)}</span>}
        {actions}
      </Tabs>
      {trace && (view === 'timing' ? <Timing graph={graph} trace={trace} at={at} onPick={onPick} /> : (
        <div className="scroll simulator-history" tabIndex={0} role="group" aria-label="History">
          {trace.total === 0 ? <p className="muted padded">The steps will be listed here.</p> : (
            <Table label="Steps" rows={trace.steps} rowKey={(step) => String(step.first)} selected={String(rowAt(trace, at)?.first)} columns={columnsOf(graph, trace)} onSelect={(step) => onPick(step.first + step.times - 1)} />
          )}
        </div>
      ))}
    </>
  )
}
