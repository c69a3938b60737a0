import type { UseQueryResult } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { Loaded } from '@/ui'
import type { Emphasis } from './Drawing'
import { RiskGraph } from './RiskGraph'
import type { Mark } from './types'

/** A test, or the name of the target whose shortest failing sequence is meant. */
export type TraceSource = Omit<ide.TraceRequest, 'run'>

export function useGraph(run: number): UseQueryResult<ide.Graph> {
  return useCall('Graph', { run }, { fixed: true })
}

export function useTrace(run: number, source: TraceSource | null): UseQueryResult<ide.Trace> {
  return useCall('Trace', source && { run, ...source }, { fixed: true })
}

/** A trace up to a step; by default, up to its failure or its end. */
export function traceEmphasis(graph: ide.Graph, { steps, failure }: ide.Trace, upTo = failure?.step ?? steps.length): Emphasis {
  const taken = steps.slice(0, upTo)
  const emphasis = { path: taken.map(({ edge }) => edge), current: taken.at(-1)?.to ?? graph.initial }
  if (!failure || failure.step > upTo) return emphasis
  const failing = steps[failure.step - 1]
  const mark: Mark = { tone: 'fail', text: '✕', title: `${failure.target} fails here, ${failing ? `at step ${failure.step}` : 'at the reset'}` }
  return { ...emphasis, marks: failing?.edge ? { edges: { [failing.edge]: mark } } : { states: { [failing?.from ?? graph.initial]: mark } } }
}

/** The path of a test or a counterexample, with its steps numbered and its failure marked. */
export function PathGraph({ run, source }: { run: number; source: TraceSource }): ReactNode {
  const [graph, trace] = [useGraph(run), useTrace(run, source)]
  return (
    <Loaded query={{ data: graph.data, error: graph.error ?? trace.error }}>
      {(drawn) => <RiskGraph graph={drawn} label="The path on the graph" {...(trace.data && traceEmphasis(drawn, trace.data))} />}
    </Loaded>
  )
}
