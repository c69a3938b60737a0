// The strips below the graph, which say what part of it is in view.
import { Play, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { beyondMeans, Legend, type TraceSource } from '@/graph'
import { indexOf } from '@/graph/parts'
import { href, setParams } from '@/shell'
import { Button, Checkbox, formatCount, IconButton, plural, Segmented, sentence } from '@/ui'
import type { Matches } from './search'

export const widestFocus = 3

export function Narrowed({ graph, shown, centre, factor, steps }: { graph: ide.Graph; shown: ide.Graph; centre?: string; factor?: string; steps: number }): ReactNode {
  const reaches = Array.from({ length: widestFocus }, (_, index) => ({ value: String(index + 1), label: plural(index + 1, 'step') }))
  const actions = (
    <>
      {centre && <Segmented label="Reach" value={String(steps)} options={reaches} onChange={(chosen) => setParams({ steps: chosen })} />}
      <Button small icon={X} onClick={() => setParams({ focus: null, steps: null, factor: null })}>Show all</Button>
    </>
  )
  return (
    <Legend actions={actions}>
      <b>{[centre && `Around ${centre}`, factor && `Edges of ${factor}`].filter(Boolean).join(', ')}:</b>{' '}
      {formatCount(shown.states.length)} of {plural(graph.states.length, 'state')}, {formatCount(shown.edges.length)} of {plural(graph.edges.length, 'edge')}.
    </Legend>
  )
}

export function BeyondStrip({ graph, shown }: { graph: ide.Graph; shown: boolean }): ReactNode {
  const [states = 0, edges = 0] = [graph.states, graph.edges].map((list) => list.filter(({ beyond }) => beyond).length)
  return states + edges > 0 && (
    <Legend actions={<Checkbox checked={shown} onChange={(wanted) => setParams({ beyond: wanted ? 1 : null })}>Show them</Checkbox>}>
      <span title={beyondMeans}>
        <b>{states > 0 && `${plural(states, 'state')} and `}{plural(edges, 'edge')} {states + edges > 1 ? 'lie' : 'lies'} beyond the model</b>{shown ? ', dotted.' : '.'}
      </span>
    </Legend>
  )
}

/** Says how the search was understood, and what it found out of sight. */
export function SearchStrip({ graph, matches: { condition, problem, items }, beyondShown }: { graph: ide.Graph; matches: Matches; beyondShown: boolean }): ReactNode {
  const { states, edges } = indexOf(graph)
  const hidden = beyondShown ? 0 : items.filter(({ kind, id }) => (kind === 'state' ? states : edges).get(id)?.beyond).length
  return (condition || problem || hidden > 0) && (
    <Legend>
      {condition && <>Edges that can fire when <code>{condition}</code>. </>}
      {problem && <>Searched for as text: {sentence(problem)} </>}
      {hidden > 0 && `${formatCount(hidden)} of the ${formatCount(items.length)} found ${hidden === 1 ? 'is' : 'are'} beyond the model.`}
    </Legend>
  )
}

export function PathStrip({ source: { test, target, counterexample }, trace: { steps, total, failure } }: { source: TraceSource; trace: ide.Trace }): ReactNode {
  const idle = steps.reduce((sum, { edge, times }) => sum + (edge ? 0 : times), 0)
  const actions = (
    <>
      <a className="button small" href={href('simulator', { test, target, counterexample })}><Play />Replay</a>
      <IconButton icon={X} label="Hide the path" small onClick={() => setParams({ test: null, target: null, counterexample: null })} />
    </>
  )
  return (
    <Legend actions={actions}>
      <b>{test ? `Test ${test}` : `Counterexample for ${counterexample}`}:</b> {plural(total, 'step')}
      {idle > 0 && `, ${formatCount(idle)} of them on no edge`}.{failure && ` It fails on ${failure.target} at ${failure.step > 0 ? `step ${failure.step}` : 'the reset'}.`}
    </Legend>
  )
}
