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

/** The edges that a trace takes up to a step. */
function pathOf({ steps }: ide.Trace, upTo: number): NonNullable<Emphasis['path']> {
  return steps.filter(({ first }) => first <= upTo).flatMap(({ edges, first, times }) =>
    [...new Set([first, Math.min(upTo, first + times - 1)])].flatMap((step) => edges.map((edge) => ({ edge, step }))))
}

/** The row of a trace that holds a step, counted from 1. */
export function rowAt({ steps }: ide.Trace, step: number): ide.TraceStep | undefined {
  return steps.find(({ first, times }) => first <= step && step < first + times)
}

/** A trace up to a step; by default, up to its failure or its end. */
export function traceEmphasis(graph: ide.Graph, trace: ide.Trace, upTo = trace.failure?.step ?? trace.total): Emphasis {
  const { failure } = trace
  const emphasis = { path: pathOf(trace, upTo), current: upTo === 0 ? graph.initial : rowAt(trace, upTo)?.to }
  if (!failure || failure.step > upTo) return emphasis
  const failing = rowAt(trace, failure.step)
  const mark: Mark = { tone: 'fail', text: '✕', title: `${failure.target ? `${failure.target} fails` : 'The rule is broken'} here, ${failing ? `at step ${failure.step}` : 'at the reset'}` }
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
